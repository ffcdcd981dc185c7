import type { ReuseHistogram } from "../../../controllers/predictors/histogram.js";
import { NONE } from "../../../hw/tables/sentinels.js";
import { widenedCounts } from "./widened.js";

/** A histogram while it is being counted. */
export class DistanceTally {
  /** For each distance, side by side: its count, and the sum of the references between the uses. */
  private sums = new Float64Array(256);
  private infinite = 0;

  constructor(private readonly hasBetween = false) {}

  /** NONE is the infinite distance. */
  add(distance: number, between = 0): void {
    if (distance === NONE) {
      this.infinite++;
      return;
    }
    const at = 2 * distance;
    if (at >= this.sums.length) this.sums = widenedCounts(this.sums, at + 1);
    this.sums[at]++;
    this.sums[at + 1] += between;
  }

  addAll(distances: Int32Array, betweens: Float64Array, count: number): void {
    for (let i = 0; i < count; i++) this.add(distances[i], betweens[i]);
  }

  /** Gives what it has counted, and starts anew. */
  take(): ReuseHistogram {
    const { sums, infinite } = this;
    const distances: number[] = [];
    for (let at = 0; at < sums.length; at += 2) if (sums[at] > 0) distances.push(at / 2);
    const mean = (at: number): number => Math.round((100 * sums[2 * at + 1]) / sums[2 * at]) / 100;
    const histogram = {
      distances,
      counts: distances.map((at) => sums[2 * at]),
      ...(this.hasBetween && { between: distances.map(mean) }),
      infinite,
    };
    sums.fill(0);
    this.infinite = 0;
    return histogram;
  }
}
