import { defineOrder, type Replacement, type ReplacementOrder } from "../../seams/replacement.js";
import type { Random } from "../../tables/random.js";
import type { WayList } from "../../tables/tag-array.js";

class NotMostRecent implements Replacement {
  private readonly lastUsed: Uint16Array;

  constructor(
    sets: number,
    private readonly generator: Random,
  ) {
    this.lastUsed = new Uint16Array(sets);
  }

  hit(set: number, way: number): void {
    this.lastUsed[set] = way;
  }

  fill(set: number, way: number): void {
    this.hit(set, way);
  }

  victim(set: number, { ways, length }: WayList): number {
    for (;;) {
      const way = ways[this.generator.below(length)];
      if (way !== this.lastUsed[set] || length === 1) return way;
    }
  }
}

export const nmru: ReplacementOrder<"nmru"> = defineOrder({
  id: "nmru",
  summary: "Evicts any line but the most recently used, drawn with the run's seed",
  create: ({ sets }, generator) => new NotMostRecent(sets, generator),
});
