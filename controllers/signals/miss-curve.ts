import type { UmonCounts } from "../../hw/contract/readings.js";

/** The misses of an LRU cache with 1, 2, … ways, in the sets that were sampled. */
export function missCurve({ hits, misses }: UmonCounts): number[] {
  const curve = hits.map(() => misses);
  for (let ways = hits.length - 1; ways > 0; ways--) curve[ways - 1] = curve[ways] + hits[ways];
  return curve;
}

/** What each way saves, as allocators take it. The first, which every core has, counts as 0. */
export function gainsOf(curve: readonly number[]): number[] {
  return curve.map((misses, i) => (curve[i - 1] ?? misses) - misses);
}

/** The same from no ways on, where all accesses miss. */
export function missCurveFromNone(counts: UmonCounts): number[] {
  const curve = missCurve(counts);
  return [curve[0] + counts.hits[0], ...curve];
}
