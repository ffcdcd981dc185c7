import type { Level, MachineDescription } from "../contract/description.js";
import { type Geometry, shadowedSets } from "../contract/geometry.js";
import type { MonitorKind, WatchedCache } from "./monitor.js";
import { ShadowTags, sampledSets } from "./shadow-tags.js";

/** Qureshi and Patt's utility monitor. */
export const umon: MonitorKind = {
  summary: "Shadow tags: each core's hits by LRU stack position, as if it had the LLC alone",
  create(machine, { llc, cores }) {
    const shadows = cores.map(() => shadowOf(machine, "llc", llc, llc.array));
    llc.watch({
      observe: (access, core, tag, high) => shadows[core].observe(access, core, tag, high),
    });
    return { readCore: (core) => ({ umon: shadows[core].read() }) };
  },
};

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
