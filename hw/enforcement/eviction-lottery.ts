import type { Partition } from "../contract/command.js";
import { Census } from "../seams/census.js";
import type { Enforcement, Enforcer } from "../seams/enforcement.js";
import type { Store } from "../seams/organisation.js";
import type { WayList } from "../tables/tag-array.js";

/** PriSM's victim rule. If the core that is drawn has no line in the set, any that could be will do. */
class EvictionLottery implements Enforcement {
  private probabilities: readonly number[] = [];
  private cumulative: readonly number[] = [];
  private readonly census: Census;

  constructor(private readonly cache: Store) {
    this.census = new Census(cache.array, cache.machine.cores);
  }

  apply(command: Partition): undefined {
    if (command.type !== "eviction-probabilities") return;
    let total = 0;
    this.probabilities = command.probabilities;
    this.cumulative = command.probabilities.map((own) => {
      total += own;
      return total;
    });
  }

  candidates(set: number): WayList | undefined {
    const { census, probabilities } = this;
    const empty = census.take(set);
    if (empty || probabilities.length === 0) return empty;
    return census.ownedBy(this.draw()) ?? census.where((owner) => probabilities[owner] > 0);
  }

  private draw(): number {
    const { cumulative } = this;
    let [low, high] = [0, cumulative.length - 1];
    const lot = this.cache.random.fraction() * cumulative[high];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (lot < cumulative[middle]) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}

export const evictionLottery: Enforcer = {
  summary: "Draws a core for each miss, and evicts a line of that core",
  commands: ["eviction-probabilities"],
  create: (cache) => new EvictionLottery(cache),
};
