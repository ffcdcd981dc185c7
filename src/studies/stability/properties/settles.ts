import type { Request } from "../../../setup/request.js";
import { type Bench, own, withSetting } from "../observation/bench.js";
import { lateChanges, patternIn, wandering } from "../observation/motion.js";
import { type Finding, type Property, steady } from "../observation/property.js";

/** A period needs three turns in the second half of a run to be sure of, and rare retries more. */
const LONGER = [4, 16];

export const settles: Property = {
  summary: "On a steady plant the setting stops changing",
  holdsAtRest: true,
  staging: steady,
  async judge(bench, request) {
    return (await isAtRest(bench, request)) ? undefined : () => motionOf(bench, request);
  },
};

export const delay: Property = {
  summary: "It still settles when its commands take effect late",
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
  const [{ line }, { length }] = [short.setup.machine, short.steps];
  let { steps } = short;
  for (const times of LONGER) {
    const options = [...request.options, own("epochs", times * length)];
    const long = await bench.record({ ...request, options });
    if (!long.error) steps = long.steps;
    const pattern = patternIn(steps, line, Math.floor(length / 2));
    if (pattern) return pattern;
  }
  return wandering(steps, line);
}
