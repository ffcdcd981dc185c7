import { PRIVATE_LEVELS, type PrivateLevel } from "../contract/description.js";
import { halvings, SMALLEST_L1D_SHARE } from "../contract/geometry.js";
import type { WayCounts } from "../contract/readings.js";
import type { MonitorKind } from "../seams/monitor.js";
import type { ShadowTags } from "../seams/shadow-tags.js";
import { shadowOf } from "./umon.js";
import { watchedLevels } from "./watched-levels.js";

/** Tags of one set count say nothing of another, and an L1D may change its own. */
export function shadowedSetCounts(level: PrivateLevel, sets: number): number[] {
  return halvings(sets, level === "l1d" ? SMALLEST_L1D_SHARE : 1);
}

export const wayCounters: MonitorKind = {
  summary: "UMON for the private caches: hits by stack position, whatever is gated",
  watchesPrivateCaches: true,
  create(machine, { cores }) {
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
          ...shadow.read(),
        });
        return { level, read: () => tags.map(read) };
      }),
    );
    return {
      readCore: (core) => ({
        "way-counters": Object.fromEntries(shadows[core].map(({ level, read }) => [level, read()])),
      }),
    };
  },
};
