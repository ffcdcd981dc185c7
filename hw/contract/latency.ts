import type { MachineDescription, MemoryDescription } from "./description.js";

/** A read that does not restore its row takes half the time, and so does a write. */
export function memoryNs({ latencyNs, reads }: MemoryDescription): number {
  return reads === "conventional" ? latencyNs : latencyNs / 2;
}

/** What memory takes without load, at a frequency that is by default the nominal one. */
export function memoryCycles({ memory, core }: MachineDescription, mhz = core.mhz): number {
  return (memoryNs(memory) * mhz) / 1000;
}

/** What a request takes to pass a core's private caches on its way to the LLC. */
export function privateCycles({ l1d, l2 }: MachineDescription): number {
  return (l1d?.latency ?? 0) + (l2?.latency ?? 0);
}
