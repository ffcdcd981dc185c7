import type { Promises } from "../../../../controllers/definition/promises.js";
import { sum } from "../../../../hw/contract/counts.js";
import { joulesOf } from "../../../../hw/contract/energy.js";
import type { Sample } from "../../../../hw/contract/sample.js";
import { formatSi, percent } from "../../../base/settings/quantities.js";
import { BASELINE } from "../../metrics/alone.js";
import { boundsOf } from "../observation/bounds.js";
import { changesIn, rowsAt } from "../observation/motion.js";
import { reachesLastPhase, watchedInLastPhase } from "../observation/phases.js";
import { changing, type Property, timeToAct, watchedAfterChange } from "../observation/property.js";
import { relativeSpeed } from "../observation/speed.js";

export const budget: Property = {
  summary:
    "The slowdown or power bound that the policy promises is kept, once it has had time to act",
  whyNot: ({ slowdown, watts }) =>
    slowdown === undefined && watts === undefined
      ? "it promises no bound; check.slowdown or check.watts sets one"
      : undefined,
  weight: 1.5,
  // No controller that trusts its monitors could keep a bound against a gap.
  staging: (tolerances) => ({ ...changing(tolerances), gap: false }),
  async judge(bench, request) {
    const { steps, setup, error } = await bench.record(request);
    if (error) throw error;
    const { slowdown, watts, covers, reference = BASELINE } = boundsOf(bench, setup);
    const { slack } = bench.tolerances;
    const ours = watchedAfterChange(
      bench,
      steps.map(({ sample }) => sample),
    );
    /** The stretches of the reference's runs that are fair to compare with. The kindest one counts. */
    const theirs = async (): Promise<Sample[][]> => {
      const alike = await bench.samples(request, reference);
      const isInTime = reachesLastPhase(request, alike.slice(0, -timeToAct(bench, alike.length)));
      return isInTime
        ? [watchedAfterChange(bench, alike)]
        : Object.values(await watchedInLastPhase(bench, request, alike.length, reference));
    };
    const rows = () => rowsAt(steps, [ours[0].epoch, ...changesIn(ours)], setup.machine.line);

    let margin = 1;
    if (slowdown !== undefined) {
      const lost = 1 - Math.max(...(await theirs()).map((own) => relativeSpeed(ours, own)));
      const summary = `is ${percent(lost)} slower than ${reference}, where the bound is ${percent(slowdown)}`;
      if (lost > slowdown + slack) return () => ({ summary, rows: rows() });
      margin = slowdown + slack - lost;
    }
    if (watts === undefined) return margin;
    const [drawn, bound] = [
      meanWatts(ours, covers),
      watts === "reference"
        ? Math.max(...(await theirs()).map((own) => meanWatts(own, covers)))
        : watts,
    ];
    if (drawn <= bound * (1 + slack)) return Math.min(margin, 1 + slack - drawn / bound);
    const source = watts === "reference" ? `${reference} draws` : "the bound is";
    return () => ({
      summary: `draws ${formatSi(drawn, "W")}, where ${source} ${formatSi(bound, "W")}`,
      rows: rows(),
    });
  },
};

function meanWatts(samples: readonly Sample[], covers: Promises["covers"]): number {
  const joules = samples.map(
    ({ energy }) =>
      (energy?.joules ?? 0) - (covers === "chip" ? joulesOf(energy?.parts?.memory) : 0),
  );
  return sum(joules) / sum(samples.map(({ seconds }) => seconds));
}
