// Wu and Yeung's two capacities that tell what more cores do, and their conflict misses.

import { reuseMissRatios } from "../../../../controllers/policies/power-budgeting/reuse-miss-model.js";
import {
  accessesOf,
  entriesOf,
  type MissCount,
  missCountOf,
  type ReuseHistogram,
} from "../../../../controllers/predictors/histogram.js";
import { type Geometry, linesOf } from "../../../../hw/contract/geometry.js";

const CONTAINED = 1.5;
const SHARING_PAYS = 0.9;

/** How many times the misses of one thread several have. */
export function missGrowth(one: MissCount, many: MissCount): (capacity: number) => number {
  return (capacity) => (one(capacity) > 0 ? many(capacity) / one(capacity) : 1);
}

/** The capacity above which more threads add few misses. 0 if there is none. */
export function cCore(one: MissCount, many: MissCount, longest: number): number {
  const growth = missGrowth(one, many);
  const half = Math.floor(longest / 2);
  const threshold = CONTAINED * growth(half);
  let capacity = half;
  while (capacity > 0 && growth(capacity) < threshold) capacity--;
  return capacity;
}

/** The least capacity, in steps, at which one shared cache has a tenth fewer misses than private ones. */
export function cShare(shared: MissCount, own: MissCount, most: number, step = 1): number | null {
  for (let capacity = 0; capacity <= most; capacity += step) {
    if (own(capacity) > 0 && shared(capacity) <= SHARING_PAYS * own(capacity)) return capacity;
  }
  return null;
}

/** A reuse that would fit still misses if the lines in between fill its set. */
export function missesWithConflicts(histogram: ReuseHistogram, shape: Geometry): number {
  const fitting = entriesOf(histogram).filter(([distance]) => distance < linesOf(shape));
  const distances = Array<number>((fitting.at(-1)?.[0] ?? 0) + 1).fill(0);
  for (const [distance, count] of fitting) distances[distance] = count;
  const infinite = missCountOf(histogram)(linesOf(shape));
  const [ratio] = reuseMissRatios({ distances, infinite }, 1, [shape], "lru");
  return Math.max(infinite, ratio * accessesOf(histogram));
}
