import { sum } from "../../hw/contract/counts.js";
import type { UmonCounts } from "../../hw/contract/readings.js";

/** References by reuse distance: the distinct lines between two uses of one. */
export interface ReuseHistogram {
  /** Rising. Only those that occur. */
  readonly distances: readonly number[];
  readonly counts: readonly number[];
  /** For each distance: the mean number of references between the two uses, repeats included. */
  readonly between?: readonly number[];
  /** First touches, and whatever else no capacity would catch. */
  readonly infinite: number;
}

/** Hits by stack position within a set, as a UMON counts them. */
export interface StackCounts extends UmonCounts {
  /** For each position: the mean accesses to the set from a line's use to its next, both included. */
  readonly lengths?: readonly number[];
}

/** A histogram's capacities are in lines, and those of stack counts in ways. */
export type Reuse = ReuseHistogram | StackCounts;

export function accessesOf(reuse: Reuse): number {
  return "hits" in reuse ? sum(reuse.hits) + reuse.misses : sum(reuse.counts) + reuse.infinite;
}

/** As measured, or else as they would be if each access drew its position by itself. */
export function sequenceLengths(counts: StackCounts): readonly number[] {
  if (counts.lengths) return counts.lengths;
  const total = accessesOf(counts);
  let [length, deeper] = [1, total];
  return counts.hits.map((hits) => {
    if (deeper > 0) length += total / deeper;
    deeper -= hits;
    return length;
  });
}

/** One set is a small fully associative cache, whose distances start at 0. */
export function histogramOf(reuse: Reuse): ReuseHistogram {
  if (!("hits" in reuse)) return reuse;
  const lengths = sequenceLengths(reuse);
  const distances = [...reuse.hits.keys()].filter((at) => reuse.hits[at] > 0);
  return {
    distances,
    counts: distances.map((at) => reuse.hits[at]),
    between: distances.map((at) => lengths[at] - 2),
    infinite: reuse.misses,
  };
}

/** Counts by distance, given in any order. */
export function binned(
  entries: Iterable<readonly [number, number]>,
  infinite: number,
): ReuseHistogram {
  const byDistance = new Map<number, number>();
  for (const [distance, count] of entries) {
    if (count > 0) byDistance.set(distance, (byDistance.get(distance) ?? 0) + count);
  }
  const sorted = [...byDistance].sort(([a], [b]) => a - b);
  return {
    distances: sorted.map(([at]) => at),
    counts: sorted.map(([, count]) => count),
    infinite,
  };
}

export function entriesOf({ distances, counts }: ReuseHistogram): [number, number][] {
  return distances.map((distance, i) => [distance, counts[i]]);
}

export function merged(histograms: readonly ReuseHistogram[]): ReuseHistogram {
  return binned(histograms.flatMap(entriesOf), sum(histograms.map(({ infinite }) => infinite)));
}

/** Misses by capacity. */
export type MissCount = (capacity: number) => number;

/** Under LRU, a reference misses if its distance is at least the capacity. */
export function missCountOf(reuse: Reuse): MissCount {
  const { distances, counts, infinite } = histogramOf(reuse);
  const from = new Float64Array(counts.length + 1).fill(infinite);
  for (let i = counts.length - 1; i >= 0; i--) from[i] = from[i + 1] + counts[i];
  return (capacity) => from[firstAtLeast(distances, capacity)];
}

/** The length, if there is none. */
export function firstAtLeast(rising: readonly number[], value: number): number {
  let [low, high] = [0, rising.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (rising[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function longestDistance({ distances }: ReuseHistogram): number {
  return distances.at(-1) ?? 0;
}
