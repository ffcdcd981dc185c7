import type { Level, MachineDescription } from "../contract/description.js";
import { type Geometry, shadowedSets } from "../contract/geometry.js";
import type { MonitorKind, WatchedCache } from "../seams/monitor.js";
import { ShadowTags, sampledSets } from "../seams/shadow-tags.js";

function utilityMonitor(id: "umon" | "deep-umon", reach: number, summary: string): MonitorKind {
  return {
    summary,
    create(machine, { llc, cores }) {
      const shape = { sets: llc.array.sets, ways: reach * llc.array.ways };
      const shadows = cores.map(() => shadowOf(machine, "llc", llc, shape));
      llc.watch({
        observe: (access, core, tag, high) => shadows[core].observe(access, core, tag, high),
      });
      return { readCore: (core) => ({ [id]: shadows[core].read() }) };
    },
  };
}

/** Qureshi and Patt's. */
export const umon = utilityMonitor(
  "umon",
  1,
  "Shadow tags: each core's hits by LRU stack position, as if it had the LLC alone",
);

export const deepUmon = utilityMonitor(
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
  const count = shadowedSets(level, shape.sets, machine);
  const sampled = sampledSets(shape.sets, count, machine.umon.sampling);
  const tagBits = level === "llc" ? machine.umon.tagBits : undefined;
  return new ShadowTags(shape, array.addressing, sampled, tagBits);
}
