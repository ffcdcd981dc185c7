import * as z from "zod";
import { sum } from "../contract/counts.js";
import type { Level, MachineDescription } from "../contract/description.js";
import { fewestSets, type Geometry, geometryOf, shadowedSets } from "../contract/geometry.js";
import type { UmonCounts } from "../contract/readings.js";
import { type CurvesEpoch, inWays, totalOf } from "../seams/curves.js";
import type { CoreMonitor, WatchedCache } from "../seams/monitor.js";
import { ShadowTags, sampledSets } from "../seams/shadow-tags.js";
import { histogram, stackCounts } from "./readings.js";
import { umonTable } from "./storage.js";

const settings = z.object({
  sets: z
    .union([z.int().min(1), z.literal("all")])
    .default(32)
    .describe("LLC sets that have shadow tags"),
  sampling: z
    .enum(["even", "staggered"])
    .default("even")
    .describe("Staggered sets avoid aliasing with a power-of-two stride"),
  privateOneIn: z
    .int()
    .min(1)
    .max(2 ** 30)
    .default(32)
    .describe("In private caches, one set in so many has them"),
  tagBits: z
    .int()
    .min(1)
    .max(30)
    .optional()
    .describe("The bits of a tag that they keep; by default all"),
});

declare module "../contract/ids.js" {
  interface PartSettings {
    readonly umon: Readonly<z.output<typeof settings>>;
  }
}

function utilityMonitor<Id extends string>(
  id: Id,
  reach: number,
  summary: string,
): CoreMonitor<Id, typeof stackCounts> {
  return {
    kind: "monitor",
    id,
    summary,
    scope: "core",
    reading: stackCounts,
    settings: { umon: settings },
    tables: (machine) => [umonTable(machine, reach)],
    attach(machine, { llc, cores }) {
      const shape = { sets: llc.array.sets, ways: reach * llc.array.ways };
      const shadows = cores.map(() => shadowOf(machine, "llc", llc, shape));
      // All sample the same sets, and one core's table of them stays in the host's cache.
      const [first] = shadows;
      llc.watch({
        observe(access, core, tag, high) {
          if (first.samples(tag, high)) shadows[core].observe(access, core, tag, high);
        },
      });
      return { read: (core) => shadows[core].read() };
    },
  };
}

/** Qureshi and Patt's. */
export const umon: CoreMonitor<"umon", typeof stackCounts> = {
  ...utilityMonitor(
    "umon",
    1,
    "Shadow tags: each core's hits by LRU stack position, as if it had the LLC alone",
  ),
  fromCurves: (epoch, core) => stackOnCurves(epoch, core, "llc"),
};

export const deepUmon: CoreMonitor<"deep-umon", typeof stackCounts> = utilityMonitor(
  "deep-umon",
  4,
  "UMON with four times the LLC's ways, which shows a cliff that lies beyond its size",
);

/** Shadow tags for a cache as it would be in this shape, on the sets that the machine samples. */
export function shadowOf(
  machine: MachineDescription,
  level: Level,
  { array }: WatchedCache,
  shape: Geometry,
): ShadowTags {
  // A set of the smallest shape is several of a larger one, which lie that many sets apart.
  const fewest = level === "llc" ? shape.sets : fewestSets(level, machine);
  const chosen = sampledSets(fewest, shadowedSets(level, fewest, machine), machine.umon.sampling);
  const sampled = new Int32Array((chosen.length * shape.sets) / fewest).map(
    (_, i) => chosen[i % chosen.length] + fewest * Math.floor(i / chosen.length),
  );
  const tagBits = level === "llc" ? machine.umon.tagBits : undefined;
  return new ShadowTags(shape, array.addressing, sampled, tagBits);
}

/** What one core's shadow tags would count on curves. */
export function stackOnCurves(
  { machine, stretches }: CurvesEpoch,
  core: number,
  level: Level,
  setCountIfFewer?: number,
): UmonCounts {
  const full = geometryOf(machine[level] ?? machine.llc, machine.line);
  const sets = setCountIfFewer ?? full.sets;
  const sampled = shadowedSets(level, sets, machine) / sets;
  return histogram(full.ways, (ways) => {
    const capacity = inWays(machine, level, { sets, ways });
    return sampled * totalOf(stretches, core, ({ levels }) => levels[level]?.stack(capacity) ?? 0);
  });
}

/** All cores' accesses in one stack, on curves. Its positions lie `step` ways apart. */
export function sharedStack(
  { stretches, cores }: CurvesEpoch,
  depth: number,
  step: number,
): UmonCounts {
  const missesOf = (core: number, ways: number): number =>
    totalOf(stretches, core, ({ levels }, point) => levels.llc.stack(point.sharedWays(core, ways)));
  return histogram(depth, (at) => sum(cores.map((_, core) => missesOf(core, at * step))));
}
