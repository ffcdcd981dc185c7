import type { Geometry } from "../contract/geometry.js";
import { NONE } from "./sentinels.js";

/**
 * Belady's choices, made in hindsight. A reuse hits if some way has been free since the line's last
 * use. Taking the way that was busy longest grants the same hits as a count of lines at each step.
 */
export class OptGen {
  private readonly ways: number;
  /** Per set and way: the time of the last hit that it was granted for. */
  private readonly busyUntil: Float64Array;

  constructor({ sets, ways }: Geometry) {
    this.ways = ways;
    this.busyUntil = new Float64Array(sets * ways);
  }

  /** Times are 0 or more, and rise within a set. */
  grants(set: number, lastUse: number, now: number): boolean {
    const slot = this.freeSince(set, lastUse);
    if (slot !== NONE) this.busyUntil[slot] = now;
    return slot !== NONE;
  }

  canGrant(set: number, lastUse: number): boolean {
    return this.freeSince(set, lastUse) !== NONE;
  }

  private freeSince(set: number, time: number): number {
    const { busyUntil, ways } = this;
    let best = NONE;
    for (let slot = set * ways; slot < (set + 1) * ways; slot++) {
      if (busyUntil[slot] <= time && (best === NONE || busyUntil[slot] > busyUntil[best]))
        best = slot;
    }
    return best;
  }
}
