import * as z from "zod";
import { PRIVATE_LEVELS } from "../contract/description.js";
import { geometryOf, setCount, shadowedSetCounts, shadowedSets } from "../contract/geometry.js";
import type { ReadingOf } from "../contract/readings.js";
import type { CoreMonitor } from "../seams/monitor.js";
import type { ShadowTags } from "../seams/shadow-tags.js";
import { byPrivateLevel, count, stackCounts } from "./readings.js";
import { tagTable } from "./storage.js";
import { shadowOf, stackOnCurves } from "./umon.js";
import { usedLevels, watchedLevels } from "./watched-levels.js";

/** The shadow tags of a private cache, as it would be with so many sets. */
const wayCounts = stackCounts.extend({
  sets: count,
  /** Those of them that have tags. Early logs lack it. */
  sampledSets: count.optional(),
});
type WayCounts = ReadingOf<{ reading: typeof wayCounts }>;

/** Per level: the full set count first, then those that a smaller cache may have. */
const reading = z.object(byPrivateLevel(z.array(wayCounts)));

export const wayCounters: CoreMonitor<"way-counters", typeof reading> = {
  kind: "monitor",
  id: "way-counters",
  summary: "UMON for the private caches: hits by stack position, whatever is gated",
  scope: "core",
  reading,
  watchesPrivateCaches: () => true,
  tables: (machine) =>
    watchedLevels(PRIVATE_LEVELS, machine).flatMap((level) => {
      const cache = machine[level];
      if (!cache) return [];
      const { sets: full, ways } = geometryOf(cache, machine.line);
      return shadowedSetCounts(level, full).map((sets) =>
        tagTable(level, shadowedSets(level, sets, machine), sets, ways),
      );
    }),
  attach(machine, { cores }) {
    const shadows = cores.map(({ caches }) =>
      watchedLevels(PRIVATE_LEVELS, machine).flatMap((level) => {
        const cache = caches[level];
        if (!cache) return [];
        const { sets: full, ways } = cache.array;
        const setCounts = shadowedSetCounts(level, full);
        const tags = setCounts.map((sets) => shadowOf(machine, level, cache, { sets, ways }));
        cache.watch({
          observe(access, core, tag, high) {
            for (let i = 0; i < tags.length; i++) tags[i].observe(access, core, tag, high);
          },
        });
        const read = (shadow: ShadowTags, i: number): WayCounts => ({
          sets: setCounts[i],
          sampledSets: shadowedSets(level, setCounts[i], machine),
          ...shadow.read(),
        });
        return { level, read: () => tags.map(read) };
      }),
    );
    return {
      read: (core) => Object.fromEntries(shadows[core].map(({ level, read }) => [level, read()])),
    };
  },
  fromCurves(epoch, core) {
    const { machine } = epoch;
    const levels = usedLevels(PRIVATE_LEVELS, epoch, core).map((level) => {
      const full = setCount(machine[level] ?? machine.llc, machine.line);
      const read = (sets: number): WayCounts => ({
        sets,
        sampledSets: shadowedSets(level, sets, machine),
        ...stackOnCurves(epoch, core, level, sets),
      });
      return [level, shadowedSetCounts(level, full).map(read)];
    });
    return Object.fromEntries(levels);
  },
};
