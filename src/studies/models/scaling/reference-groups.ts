// Wu and Yeung's prediction of a profile at other thread counts or problem sizes, from two measured ones.
import {
  binned,
  entriesOf,
  longestDistance,
  merged,
  type ReuseHistogram,
} from "../../../../controllers/predictors/histogram.js";
import { sum } from "../../../../hw/contract/counts.js";

const GROUPS = 200_000;
const RATES = 100;

/** The second profile is at `step` times the first one's threads or size, and the target at `factor` times the second's. */
export interface Scaling {
  readonly step: number;
  readonly factor: number;
}

/** The mean distances of so many groups of equal counts, in order. */
export function groupMeans({ distances, counts }: ReuseHistogram, groups: number): Float64Array {
  const each = sum(counts) / groups;
  let [bin, left] = [0, counts[0]];
  return new Float64Array(groups).map(() => {
    let [wanted, total] = [each, 0];
    while (wanted > left && bin < counts.length - 1) {
      total += left * distances[bin];
      wanted -= left;
      left = counts[++bin];
    }
    left -= wanted;
    return (total + wanted * distances[bin]) / each;
  });
}

/** Each group of the second profile moves on at the rate at which it came from the first. */
function shifted(
  first: ReuseHistogram,
  second: ReuseHistogram,
  { step, factor }: Scaling,
  direction: "right" | "left",
): ReuseHistogram {
  const reuses = sum(second.counts);
  const groups = Math.floor(Math.min(GROUPS, sum(first.counts), reuses));
  if (groups === 0) return second;
  const sign = direction === "right" ? 1 : -1;
  const [from, to] = [first, second].map((histogram) => groupMeans(histogram, groups));
  const moved = Array.from(to, (distance, group): [number, number] => {
    const ratio = from[group] > 0 ? distance / from[group] : 1;
    const exact = Math.min(RATES, Math.max(0, (sign * RATES * Math.log(ratio)) / Math.log(step)));
    const [below, above] = [Math.floor(exact), Math.ceil(exact)].map((k) => (sign * k) / RATES);
    const rate = Math.abs(step ** below - ratio) <= Math.abs(step ** above - ratio) ? below : above;
    return [Math.round(distance * factor ** rate), reuses / groups];
  });
  return binned(moved, second.infinite);
}

/** Invalidations grow with the logarithm of the threads. */
export function infiniteAt(first: number, second: number, { step, factor }: Scaling): number {
  return Math.max(0, second + ((second - first) * Math.log(factor)) / Math.log(step));
}

/** With more threads a CRD moves right, and a PRD left. */
export function withMoreThreads(
  first: ReuseHistogram,
  second: ReuseHistogram,
  scaling: Scaling,
  kind: "reuse" | "private",
): ReuseHistogram {
  const moved = shifted(first, second, scaling, kind === "reuse" ? "right" : "left");
  return { ...moved, infinite: infiniteAt(first.infinite, second.infinite, scaling) };
}

/** Both kinds move right, and all counts grow as the instructions do. */
export function withLargerProblem(
  first: ReuseHistogram,
  second: ReuseHistogram,
  scaling: Scaling,
  growth: number,
): ReuseHistogram {
  const { distances, counts, infinite } = shifted(first, second, scaling, "right");
  return { distances, counts: counts.map((count) => count * growth), infinite: infinite * growth };
}

const SPREAD_POINTS = 4096;

/**
 * The CRD of shared lines. The longer a reuse, the likelier another thread cuts it short, to anywhere
 * from 0 on. The rest is taken off before the shift, where the paper loses references by doing it after.
 */
export function spreadAndShifted(
  first: ReuseHistogram,
  second: ReuseHistogram,
  scaling: Scaling,
): ReuseHistogram {
  const kept = (histogram: ReuseHistogram): ReuseHistogram => {
    const longest = Math.max(1, longestDistance(histogram));
    return binned(
      entriesOf(histogram).map(([at, count]) => [at, count * (1 - at / longest)]),
      histogram.infinite,
    );
  };
  const longest = Math.max(1, longestDistance(second));
  const width = (longest * scaling.factor) / SPREAD_POINTS;
  // What ends at each point, as a density that holds from there down to 0.
  const ending = new Float64Array(SPREAD_POINTS + 1);
  for (const [at, count] of entriesOf(second)) {
    const points = Math.max(1, Math.round((SPREAD_POINTS * at) / longest));
    ending[points] += (count * at) / longest / points;
  }
  const spread: [number, number][] = [];
  for (let point = SPREAD_POINTS, density = 0; point > 0; point--) {
    density += ending[point];
    spread.push([Math.round((point - 0.5) * width), density]);
  }
  return merged([withMoreThreads(kept(first), kept(second), scaling, "reuse"), binned(spread, 0)]);
}

export function without(whole: ReuseHistogram, part: ReuseHistogram): ReuseHistogram {
  const taken = new Map(entriesOf(part));
  return binned(
    entriesOf(whole).map(([at, count]) => [at, count - (taken.get(at) ?? 0)]),
    whole.infinite - part.infinite,
  );
}
