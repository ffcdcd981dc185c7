import { sum } from "../../../hw/contract/counts.js";
import type { MachineDescription } from "../../../hw/contract/description.js";
import { memoryCycles } from "../../../hw/contract/latency.js";
import type { Sample } from "../../../hw/contract/sample.js";
import { type Ladder, llcWaysOf, type Rungs } from "./ladders.js";
import { countsOf } from "./level-counts.js";
import { pegModel } from "./peg-model.js";

/**
 * The share of one epoch's time that some sizes have lost against others, as a mean over the cores.
 * Shadow tags do not see that a way which is on again is still empty, so `mayRefill` adds the LLC's
 * misses that they did not predict. At other times those are only the error of sampling.
 */
export type Loss = (
  sizes: readonly Rungs[],
  reference: readonly Rungs[],
  mayRefill: boolean,
) => number;

export function lossIn(
  machine: MachineDescription,
  ladders: readonly Ladder[],
): (sample: Sample) => Loss {
  const modelOf = pegModel(machine, ladders);
  return ({ cores, seconds }) =>
    (sizes, reference, mayRefill) => {
      const shares = cores.map((core, i) => {
        const counts = countsOf(machine, ladders, core, seconds);
        const { amat } = modelOf(counts);
        const { misses = [], references = 0 } = counts.at(-1) ?? {};
        const predicted = misses.at(llcWaysOf(sizes[i]) - 1) ?? misses[0];
        const unforeseen = mayRefill ? core.llc.misses - predicted : 0;
        const real =
          amat(sizes[i]) + (unforeseen * memoryCycles(machine)) / Math.max(1, references);
        return real > 0 ? 1 - amat(reference[i]) / real : 0;
      });
      return sum(shares) / shares.length;
    };
}
