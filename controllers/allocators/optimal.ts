import { sum } from "../../hw/contract/counts.js";
import { type Allocator, withDefaults } from "./allocator.js";
import { runningSums } from "./hull.js";

/** Per core: the fewest and the most ways that it may get. */
export interface Bounds {
  readonly least: readonly number[];
  readonly most: readonly number[];
}

/** The highest total gain. Of equal allocations it keeps the current one, or favours the lowest core. */
export const optimal: Allocator = (gains, options) => {
  const { ways, minWays } = withDefaults(gains, options);
  const bounds = { least: gains.map(() => minWays), most: gains.map(() => ways) };
  return optimalWithin(gains.map(runningSums), ways, bounds, options?.current);
};

/**
 * The same by dynamic programming over the cores, given each one's value with 0, 1, … ways. It
 * gives out as many ways as the bounds allow.
 */
export function optimalWithin(
  values: readonly (readonly number[])[],
  available: number,
  { least, most }: Bounds,
  current: readonly number[] = [],
): number[] {
  const ways = Math.min(available, sum(most));
  // The best that this core and all later ones can do with n ways, and this core's part in it.
  let best = Array.from({ length: ways + 1 }, (_, n): number => (n === 0 ? 0 : -Infinity));
  const shares: number[][] = [];
  for (let core = values.length - 1; core >= 0; core--) {
    const later = best;
    const share = later.map(() => least[core]);
    best = later.map((_, n) => {
      let highest = -Infinity;
      for (let own = least[core]; own <= Math.min(n, most[core]); own++) {
        const total = values[core][own] + later[n - own];
        if (total < highest) continue;
        highest = total;
        share[n] = own;
      }
      return highest;
    });
    shares.unshift(share);
  }

  const fits =
    current.length === values.length &&
    current.every((own, core) => own >= least[core] && own <= most[core]) &&
    sum(current) === ways;
  if (fits && current.reduceRight((rest, own, core) => values[core][own] + rest, 0) >= best[ways]) {
    return [...current];
  }
  let left = ways;
  return shares.map((share) => {
    const own = share[left];
    left -= own;
    return own;
  });
}
