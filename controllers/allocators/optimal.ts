import { sum } from "../../hw/contract/counts.js";
import { type Allocator, withDefaults } from "./allocator.js";

/**
 * The highest total gain, by dynamic programming over the cores. Of equal allocations it keeps the
 * current one, or else favours the lowest core.
 */
export const optimal: Allocator = (gains, options) => {
  const { ways, minWays } = withDefaults(gains, options);
  const totals = gains.map(runningSums);
  // The best that this core and all later ones can do with n ways, and this core's part in it.
  let best = Array.from({ length: ways + 1 }, (_, n): number => (n === 0 ? 0 : -Infinity));
  const shares: number[][] = [];
  for (let core = gains.length - 1; core >= 0; core--) {
    const later = best;
    const share = later.map(() => minWays);
    best = later.map((_, n) => {
      let most = -Infinity;
      for (let own = minWays; own <= n; own++) {
        const total = totals[core][own] + later[n - own];
        if (total < most) continue;
        most = total;
        share[n] = own;
      }
      return most;
    });
    shares.unshift(share);
  }

  const current = options?.current ?? [];
  const fits =
    current.length === gains.length &&
    current.every((own) => own >= minWays) &&
    sum(current) === ways;
  if (fits && current.reduceRight((rest, own, core) => totals[core][own] + rest, 0) >= best[ways]) {
    return [...current];
  }
  let left = ways;
  return shares.map((share) => {
    const own = share[left];
    left -= own;
    return own;
  });
};

function runningSums(gain: readonly number[]): number[] {
  const sums = [0];
  for (const [way, step] of gain.entries()) sums.push(sums[way] + step);
  return sums;
}
