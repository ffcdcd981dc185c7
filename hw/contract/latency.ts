import type { MachineDescription } from "./description.js";

/** What memory takes without load, at a frequency that is by default the nominal one. */
export function memoryCycles({ memory, core }: MachineDescription, mhz = core.mhz): number {
  return (memory.latencyNs * mhz) / 1000;
}
