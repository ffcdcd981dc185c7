import type { Request } from "../../experiments/request.js";
import { type Bench, own, withSetting } from "../bench.js";
import { describeMotion, lateChanges } from "../motion.js";
import { type Finding, type Property, steady } from "../property.js";

/** A period needs three turns in the second half of a run to be sure of. */
const LONGER = 4;

export const settles: Property = {
  summary: "on a steady plant the setting stops changing",
  holdsAtRest: true,
  staging: steady,
  async judge(bench, request) {
    return (await isAtRest(bench, request)) ? undefined : () => motionOf(bench, request);
  },
};

export const delay: Property = {
  summary: "it still settles when its commands take effect late",
  holdsAtRest: true,
  staging: (tolerances) => ({ ...steady(tolerances), delay: tolerances.delay }),
  async judge(bench, request) {
    if (await isAtRest(bench, request)) return undefined;
    return async () => {
      const finding = await motionOf(bench, request);
      const isTheCause = await isAtRest(bench, withSetting(request, "plant.delay", 0));
      const remark = isTheCause
        ? "settles without the delay"
        : "does not settle without the delay either";
      return { ...finding, summary: `${finding.summary}; it ${remark}` };
    };
  },
};

async function isAtRest(bench: Bench, request: Request): Promise<boolean> {
  return lateChanges(await bench.samples(request)).length === 0;
}

async function motionOf(bench: Bench, request: Request): Promise<Finding> {
  const short = await bench.record(request);
  const { length } = short.steps;
  const options = [...request.options, own("epochs", LONGER * length)];
  const long = await bench.record({ ...request, options });
  const { steps, setup } = long.error ? short : long;
  return describeMotion(steps, setup.machine.line, Math.floor(length / 2));
}
