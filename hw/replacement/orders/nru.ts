import type { Geometry } from "../../contract/geometry.js";
import { defineOrder, type Replacement, type ReplacementOrder } from "../../seams/replacement.js";
import { WayList } from "../../tables/tag-array.js";

/** One used bit a line. Using the last unused line of a group of ways clears the others' bits. */
export class Nru implements Replacement {
  /** Per way: those whose bits are cleared together. */
  private groups: readonly WayList[] = [];
  private readonly ways: number;
  private readonly used: Uint8Array;

  constructor({ sets, ways }: Geometry) {
    this.ways = ways;
    this.used = new Uint8Array(sets * ways);
    this.partition([WayList.first(ways)]);
  }

  /** A way belongs to the first share that has it. */
  partition(shares: readonly WayList[]): void {
    this.groups = Array.from(
      { length: this.ways },
      (_, way) => shares.find((share) => share.toArray().includes(way)) ?? WayList.of([way]),
    );
  }

  hit(set: number, way: number): void {
    const slot = set * this.ways + way;
    this.used[slot] = 1;
    this.findUnused(set, this.groups[way]);
    this.used[slot] = 1;
  }

  fill(set: number, way: number): void {
    this.hit(set, way);
  }

  victim(set: number, candidates: WayList): number {
    return this.findUnused(set, candidates);
  }

  /** The lowest of these ways that is unused. If there is none, it clears them all first. */
  private findUnused(set: number, { ways, length }: WayList): number {
    const base = set * this.ways;
    for (let i = 0; i < length; i++) if (this.used[base + ways[i]] === 0) return ways[i];
    for (let i = 0; i < length; i++) this.used[base + ways[i]] = 0;
    return ways[0];
  }
}

export const nru: ReplacementOrder<"nru"> = defineOrder({
  id: "nru",
  summary: "Evicts the first line whose used bit is clear, as the UltraSPARC T2 does",
  create: (geometry) => new Nru(geometry),
});
