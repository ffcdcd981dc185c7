import { defineOrder, type Replacement, type ReplacementOrder } from "../../seams/replacement.js";
import type { Random } from "../../tables/random.js";
import type { WayList } from "../../tables/tag-array.js";

class RandomVictim implements Replacement {
  constructor(private readonly generator: Random) {}

  hit(): void {}

  fill(): void {}

  victim(_set: number, { ways, length }: WayList): number {
    return ways[this.generator.below(length)];
  }
}

export const random: ReplacementOrder<"random"> = defineOrder({
  id: "random",
  summary: "Evicts a line drawn with the run's seed",
  create: (_geometry, generator) => new RandomVictim(generator),
});
