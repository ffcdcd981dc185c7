import * as z from "zod";
import { LEVELS, type Level } from "../contract/description.js";
import { type CurvesEpoch, inWays, type PerInstruction, totalOf } from "../seams/curves.js";
import type { CoreMonitor, WatchedCache } from "../seams/monitor.js";
import { CounterRows } from "./counter-rows.js";
import { byLevel } from "./readings.js";
import { Recency } from "./recency.js";
import { usedLevels, watchedLevels } from "./watched-levels.js";

/** Hits on the most and on the least recent position of the ways that are in use. */
const ends = z.object({ mru: z.number(), lru: z.number() });
type LocalityCounts = z.output<typeof ends>;

/**
 * Kotera's two counters, on the real cache and all its sets. A core with a share of the cache has
 * a stack of its own, as deep as that share. Otherwise the stack is the powered ways'.
 */
function countEnds(cache: WatchedCache, cores: number): (core: number) => LocalityCounts {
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

const reading = byLevel(ends);

export const locality: CoreMonitor<"locality-d", typeof reading> = {
  kind: "monitor",
  id: "locality-d",
  summary: "Hits on the most and the least recent of the ways in use, in the real caches",
  scope: "core",
  reading,
  watchesSets: true,
  watchesPrivateCaches: (machine) =>
    watchedLevels(LEVELS, machine).some((level) => level !== "llc"),
  attach(machine, { llc, cores }) {
    const readers = watchedLevels(LEVELS, machine).map((level) => {
      if (level === "llc") {
        const shared = countEnds(llc, cores.length);
        return (core: number) => ({ llc: shared(core) });
      }
      const own = cores.map(({ caches: { [level]: cache } }) => cache && countEnds(cache, 1));
      return (core: number) => own[core] && { [level]: own[core](0) };
    });
    return {
      read: (core) => Object.assign({}, ...readers.map((read) => read(core))),
    };
  },
  fromCurves: (epoch, core) =>
    Object.fromEntries(
      usedLevels(LEVELS, epoch, core).map((level) => [level, onCurves(epoch, core, level)]),
    ),
};

/** It watches the real cache, so it sees a refill and a gap, which shadow tags do not. */
function onCurves(epoch: CurvesEpoch, core: number, level: Level): LocalityCounts {
  const { machine, knobs, stretches, cores } = epoch;
  const size = (level === "llc" ? knobs.llc : knobs.cores[core][level]) ?? knobs.llc;
  const share = level === "llc" ? cores[core].ways : size.ways;
  const depth = share ?? size.ways;
  const missesAt = (at: number): number => {
    const rate: PerInstruction = ({ levels, granted, effective }, point) => {
      const [whole = 0, real = 0] = [granted[level], effective[level]];
      if (share !== undefined) return levels[level]?.stack((real * at) / depth) ?? 0;
      const ways = point.sharedWays(core, inWays(machine, level, { ...size, ways: at }));
      return levels.llc.stack(whole > 0 ? (ways * real) / whole : ways);
    };
    return totalOf(stretches, core, rate);
  };
  const hitsAt = (at: number): number => Math.round(missesAt(at - 1) - missesAt(at));
  return { mru: hitsAt(1), lru: hitsAt(depth) };
}
