import { EMPTY, NONE } from "../cache/sentinels.js";
import type { TagArray } from "../cache/tag-array.js";
import { LEVELS } from "../contract/description.js";
import type { LocalityCounts } from "../contract/readings.js";
import { Lru } from "../replacement/lru.js";
import { Access, type MonitorKind, type WatchedCache, type Watcher } from "./monitor.js";
import { watchedLevels } from "./watched-levels.js";

/**
 * Kotera's two counters, on the real cache and all its sets. A core with a share of the cache has
 * a stack of its own, as deep as that share. Otherwise the stack is the powered ways'.
 */
class LocalityCounters implements Watcher {
  private readonly mru: Float64Array;
  private readonly lru: Float64Array;
  /** Its own record of recency, so that it means the same under any replacement rule. */
  private recency: Lru;
  private array: TagArray;

  constructor(
    private readonly cache: WatchedCache,
    cores: number,
  ) {
    this.mru = new Float64Array(cores);
    this.lru = new Float64Array(cores);
    this.array = cache.array;
    this.recency = new Lru(cache.array);
  }

  observe(access: Access, core: number, _tag: number, _high: number, slot: number): void {
    if (slot === NONE) return;
    const { recency, cache } = this;
    const { tags, owners, ways } = this.array;
    const set = (slot / ways) | 0;
    const share = cache.enforcement?.allocation(core).ways;
    if (access !== Access.Victim) {
      let depth = 0;
      for (let other = set * ways; other < (set + 1) * ways; other++) {
        if (!recency.isNewer(other, slot) || tags[other] === EMPTY) continue;
        if (share === undefined || owners[other] === core) depth++;
      }
      if (depth === 0) this.mru[core]++;
      if (depth + 1 === (share ?? cache.gates.powered.length)) this.lru[core]++;
    }
    recency.hit(set, slot - set * ways);
  }

  filled(set: number, way: number): void {
    // A cache that changes its set count announces each line that it keeps.
    if (this.array !== this.cache.array) {
      this.array = this.cache.array;
      this.recency = new Lru(this.array);
    }
    this.recency.fill(set, way);
  }

  read(core: number): LocalityCounts {
    const counts = { mru: this.mru[core], lru: this.lru[core] };
    this.mru[core] = 0;
    this.lru[core] = 0;
    return counts;
  }
}

export const locality: MonitorKind = {
  summary: "Hits on the most and the least recent of the ways in use, in the real caches",
  create(machine, { llc, cores }) {
    const attach = (cache: WatchedCache, users: number): LocalityCounters => {
      const counters = new LocalityCounters(cache, users);
      cache.watch(counters);
      return counters;
    };
    const readers = watchedLevels(LEVELS, machine).map((level) => {
      if (level === "llc") {
        const shared = attach(llc, cores.length);
        return (core: number) => ({ llc: shared.read(core) });
      }
      const own = cores.map(({ [level]: cache }) => cache && attach(cache, 1));
      return (core: number) => own[core] && { [level]: own[core].read(0) };
    });
    return {
      readCore: (core) => ({
        "locality-d": Object.assign({}, ...readers.map((read) => read(core))),
      }),
    };
  },
};
