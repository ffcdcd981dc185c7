import { lackOfWays } from "../../contract/schemes.js";
import type { Enforcer } from "../../seams/enforcement.js";
import { EMPTY } from "../../tables/sentinels.js";
import { BankedCache, slices } from "./banked-cache.js";

/** Each core fills its own slice. A line that it pushes out gets a second life in another, once. */
class RandomSpill extends BankedCache {
  hit(slot: number, core: number): void {
    if (this.bankOf(slot) !== core) {
      const local = this.oldestIn(this.banks[core]);
      this.swap(slot, local);
      this.recency.touch(local);
    }
    this.recency.touch(slot);
  }

  victim(core: number): number {
    const { array, banks } = this;
    const local = this.oldestIn(banks[core]);
    const isOwn = array.tags[local] !== EMPTY && array.owners[local] === core;
    if (!isOwn || banks.length === 1) return local;
    const host = (core + 1 + this.cache.random.below(banks.length - 1)) % banks.length;
    const leaving = this.oldestIn(banks[host]);
    this.displace(local, leaving);
    this.recency.touch(local);
    return leaving;
  }
}

export const randomSpill: Enforcer = {
  summary: "Gives each core a near slice, from which its victims spill to another at random",
  commands: [],
  hasOwnReplacement: true,
  whyNot: (machine) => lackOfWays(machine, 1),
  create: (cache) => new RandomSpill(cache, slices(cache)),
};
