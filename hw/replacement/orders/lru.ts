import type { Geometry } from "../../contract/geometry.js";
import { defineOrder, type Replacement, type ReplacementOrder } from "../../seams/replacement.js";
import { NONE } from "../../tables/sentinels.js";
import type { WayList } from "../../tables/tag-array.js";

/** Stamps each line when it is used, and evicts the oldest stamp. */
export class Lru implements Replacement {
  private readonly ways: number;
  private readonly stamps: Float64Array;
  private uses = 0;

  constructor({ sets, ways }: Geometry) {
    this.ways = ways;
    this.stamps = new Float64Array(sets * ways);
  }

  hit(set: number, way: number): void {
    this.fill(set, way);
  }

  fill(set: number, way: number): void {
    this.stamps[set * this.ways + way] = ++this.uses;
  }

  /** Puts a line below all others. */
  fillDistant(set: number, way: number): void {
    this.stamps[set * this.ways + way] = -++this.uses;
  }

  /** The oldest candidate that is newer than a way; with NONE, the oldest of all. */
  nextOldest(set: number, { ways, length }: WayList, after: number): number {
    const base = set * this.ways;
    let next = NONE;
    for (let i = 0; i < length; i++) {
      if (after !== NONE && !this.isNewer(base + ways[i], base + after)) continue;
      if (next === NONE || this.isNewer(base + next, base + ways[i])) next = ways[i];
    }
    return next;
  }

  touch(slot: number): void {
    this.stamps[slot] = ++this.uses;
  }

  victim(set: number, { ways, length }: WayList): number {
    const base = set * this.ways;
    let victim = ways[0];
    let oldest = this.stamps[base + victim];
    for (let i = 1; i < length; i++) {
      const stamp = this.stamps[base + ways[i]];
      if (stamp < oldest) {
        oldest = stamp;
        victim = ways[i];
      }
    }
    return victim;
  }

  /** Whether a slot was used after another. */
  isNewer(slot: number, other: number): boolean {
    return this.stamps[slot] > this.stamps[other];
  }
}

export const lru: ReplacementOrder<"lru"> = defineOrder({
  id: "lru",
  summary: "Evicts the least recently used line",
  create: (geometry) => new Lru(geometry),
});
