// Wu, Chen, Ho, Lee and Tsay's closed form, for reuse distances that are spread evenly up to a cut-off.
import { sum } from "../../hw/contract/counts.js";
import { histogramOf, type Reuse } from "./histogram.js";

export interface StepLevel {
  /** The stall that it adds when every reuse misses. */
  readonly penalty: number;
  /** It costs this times the square of its capacity. */
  readonly weight: number;
}

/** That of the flat histogram with the same mean distance. */
export function cutoffOf(reuse: Reuse): number {
  const { distances, counts } = histogramOf(reuse);
  const reuses = sum(counts);
  return reuses > 0 ? 1 + (2 * sum(counts.map((count, i) => count * distances[i]))) / reuses : 0;
}

/**
 * The cheapest capacities that keep the stall within a bound, or undefined if that is below 0. The
 * cut-off is given, or fitted to a histogram or to stack counts.
 */
export function uniformStepOptimum(
  reuse: Reuse | number,
  levels: readonly StepLevel[],
  stall: number,
): number[] | undefined {
  if (stall < 0) return undefined;
  const cutoff = typeof reuse === "number" ? reuse : cutoffOf(reuse);
  // A level that would pass the cut-off stops there, and the others make up for it.
  for (const full = new Set<number>(); ; ) {
    const free = levels.filter((_, i) => !full.has(i));
    const toSave = Math.max(0, sum(free.map(({ penalty }) => penalty)) - stall);
    const price = toSave / sum(free.map(({ penalty, weight }) => penalty ** 2 / weight)) || 0;
    const shares = levels.map(({ penalty, weight }, i) =>
      full.has(i) ? 1 : (price * penalty) / weight,
    );
    if (shares.every((share) => share <= 1)) return shares.map((share) => share * cutoff);
    for (const [i, share] of shares.entries()) if (share > 1) full.add(i);
  }
}
