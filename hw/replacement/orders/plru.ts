import type { Geometry } from "../../contract/geometry.js";
import { defineOrder, type Replacement, type ReplacementOrder } from "../../seams/replacement.js";
import type { WayList } from "../../tables/tag-array.js";

/**
 * Tree pseudo-LRU for any way count. Each node halves a range of ways, the lower half taking an
 * odd one, and points away from the half used last. A node is stored at its upper half's first way.
 */
export class TreePlru implements Replacement {
  private readonly ways: number;
  private readonly pointsUp: Uint8Array;

  constructor({ sets, ways }: Geometry) {
    this.ways = ways;
    this.pointsUp = new Uint8Array(sets * ways);
  }

  hit(set: number, way: number): void {
    let from = 0;
    let to = this.ways;
    while (to - from > 1) {
      const middle = (from + to + 1) >> 1;
      this.pointsUp[set * this.ways + middle] = way < middle ? 1 : 0;
      if (way < middle) to = middle;
      else from = middle;
    }
  }

  fill(set: number, way: number): void {
    this.hit(set, way);
  }

  /** Follows the pointers, except into a half that has no candidate. */
  victim(set: number, { ways, length }: WayList): number {
    let from = 0;
    let to = this.ways;
    let first = 0;
    let end = length;
    while (end - first > 1) {
      const middle = (from + to + 1) >> 1;
      let split = first;
      while (split < end && ways[split] < middle) split++;
      if (split === first || (split < end && this.pointsUp[set * this.ways + middle] === 1)) {
        from = middle;
        first = split;
      } else {
        to = middle;
        end = split;
      }
    }
    return ways[first];
  }

  /** An estimate of the stack position, from 0: where a node points at the way, the other half is newer. */
  depth(set: number, way: number): number {
    let from = 0;
    let to = this.ways;
    let depth = 0;
    while (to - from > 1) {
      const middle = (from + to + 1) >> 1;
      const isUp = way >= middle;
      if (isUp === (this.pointsUp[set * this.ways + middle] === 1)) {
        depth += isUp ? middle - from : to - middle;
      }
      if (isUp) from = middle;
      else to = middle;
    }
    return depth;
  }
}

export const plru: ReplacementOrder<"plru"> = defineOrder({
  id: "plru",
  summary: "Tree pseudo-LRU, for any way count",
  create: (geometry) => new TreePlru(geometry),
});
