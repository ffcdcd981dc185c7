import { Lru } from "../replacement/orders/lru.js";
import { Access, type WatchedCache, type Watcher } from "../seams/monitor.js";
import { EMPTY, NONE } from "../tables/sentinels.js";
import type { TagArray } from "../tables/tag-array.js";

/** Where a demand found its line. It is refilled in place. */
export interface Rank {
  set: number;
  /** The set's lines that were used later: all of them, and those of the core itself. */
  newer: number;
  ownNewer: number;
  ownOlder: number;
  isOwn: boolean;
}

/** Ranks the hits of a real cache by its own record, so that they mean the same under any rule. */
export class Recency implements Watcher {
  private array: TagArray;
  private order: Lru;
  private readonly rank: Rank = { set: 0, newer: 0, ownNewer: 0, ownOlder: 0, isOwn: true };

  constructor(
    private readonly cache: WatchedCache,
    private readonly onHit: (core: number, rank: Readonly<Rank>) => void,
  ) {
    this.array = cache.array;
    this.order = new Lru(cache.array);
  }

  observe(access: Access, core: number, _tag: number, _high: number, slot: number): void {
    if (slot === NONE) return;
    if (access !== Access.Victim) this.report(core, slot);
    this.order.touch(slot);
  }

  filled(set: number, way: number): void {
    // A cache that changes its set count announces each line that it keeps.
    if (this.array !== this.cache.array) {
      this.array = this.cache.array;
      this.order = new Lru(this.array);
    }
    this.order.fill(set, way);
  }

  private report(core: number, slot: number): void {
    const { order, rank } = this;
    const { tags, owners, ways } = this.array;
    const set = (slot / ways) | 0;
    const end = (set + 1) * ways - (this.cache.enforcement?.sideWays ?? 0);
    if (slot >= end) return;
    rank.set = set;
    rank.isOwn = owners[slot] === core;
    rank.newer = rank.ownNewer = rank.ownOlder = 0;
    for (let other = set * ways; other < end; other++) {
      if (tags[other] === EMPTY || other === slot) continue;
      const isNewer = order.isNewer(other, slot);
      if (isNewer) rank.newer++;
      if (owners[other] !== core) continue;
      if (isNewer) rank.ownNewer++;
      else rank.ownOlder++;
    }
    this.onHit(core, rank);
  }
}
