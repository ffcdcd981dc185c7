import { sum } from "../../hw/contract/counts.js";
import { type Allocator, withDefaults } from "./allocator.js";
import { runningSums } from "./hull.js";
import { optimal } from "./optimal.js";

/** The passes grow exponentially with the cores. Beyond so many, `optimal` finds the same total. */
const MOST_PASSES = 256;

/**
 * Suh, Rudolph and Devadas's search: greedy, from every combination of the sizes at which a core's
 * gain rises. They start one unit earlier, which can miss the optimum.
 */
export const restarts: Allocator = (gains, options) => {
  const { ways, minWays } = withDefaults(gains, options);
  let starts: number[][] = [[]];
  for (const [core, gain] of gains.entries()) {
    const room = ways - minWays * (gains.length - 1 - core);
    const sizes = [...gain.keys()].filter((size) => size > minWays && gain[size - 1] < gain[size]);
    starts = starts
      .flatMap((start) => [minWays, ...sizes].map((size) => [...start, size]))
      .filter((start) => sum(start) <= room);
    if (starts.length > MOST_PASSES) return optimal(gains, options);
  }
  const values = gains.map(runningSums);
  const worth = (held: readonly number[]): number => sum(held.map((own, i) => values[i][own]));
  const climb = (held: number[]): number[] => {
    for (let free = ways - sum(held); free > 0; free--) {
      let best = 0;
      for (let core = 1; core < held.length; core++) {
        const more = gains[core][held[core]] - gains[best][held[best]];
        if ((more || held[best] - held[core]) > 0) best = core;
      }
      held[best]++;
    }
    return held;
  };
  return starts.map(climb).reduce((best, held) => (worth(held) > worth(best) ? held : best));
};
