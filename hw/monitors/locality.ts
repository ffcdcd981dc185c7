import { LEVELS } from "../contract/description.js";
import type { LocalityCounts } from "../contract/readings.js";
import type { MonitorKind, WatchedCache } from "../seams/monitor.js";
import { CounterRows } from "./counter-rows.js";
import { Recency } from "./recency.js";
import { watchedLevels } from "./watched-levels.js";

/**
 * Kotera's two counters, on the real cache and all its sets. A core with a share of the cache has
 * a stack of its own, as deep as that share. Otherwise the stack is the powered ways'.
 */
function attach(cache: WatchedCache, cores: number): (core: number) => LocalityCounts {
  const rows = new CounterRows(cores, 2);
  cache.watch(
    new Recency(cache, (core, { newer, ownNewer }) => {
      const share = cache.allocations?.[core]?.ways;
      const depth = share === undefined ? newer : ownNewer;
      if (depth === 0) rows.count(core, 0);
      if (depth + 1 === (share ?? cache.gates.powered.length)) rows.count(core, 1);
    }),
  );
  return (core) => {
    const [mru, lru] = rows.take(core);
    return { mru, lru };
  };
}

export const locality: MonitorKind = {
  summary: "Hits on the most and the least recent of the ways in use, in the real caches",
  watchesSets: true,
  watchesPrivateCaches: true,
  create(machine, { llc, cores }) {
    const readers = watchedLevels(LEVELS, machine).map((level) => {
      if (level === "llc") {
        const shared = attach(llc, cores.length);
        return (core: number) => ({ llc: shared(core) });
      }
      const own = cores.map(({ caches: { [level]: cache } }) => cache && attach(cache, 1));
      return (core: number) => own[core] && { [level]: own[core](0) };
    });
    return {
      readCore: (core) => ({
        "locality-d": Object.assign({}, ...readers.map((read) => read(core))),
      }),
    };
  },
};
