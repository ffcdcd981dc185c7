// The CPI model of curves. A core's stalls lie between two ends: its accesses form one chain, or all the
// misses in its window overlap. Curves say where with their MLP, and a log is fitted to the same two ends.
import type { MachineDescription } from "../../../../hw/contract/description.js";
import { memoryNs } from "../../../../hw/contract/latency.js";

/** Per instruction. A level that the core does not use is absent. */
export interface Traffic {
  readonly l1dAccesses?: number;
  readonly l2Accesses?: number;
  readonly llcAccesses: number;
  readonly llcMisses: number;
}

/** One stretch of a core's run, per instruction. */
export interface Measured extends Traffic {
  readonly cpi: number;
  /** Its frequency over the nominal one. */
  readonly boost: number;
  /** What a transfer waited for the memory channel. */
  readonly waitNs?: number;
}

export interface Timing {
  /** The share of the accesses that wait for each other. */
  readonly dependence: number;
  /** Cycles per instruction under other traffic, at the nominal frequency. */
  cpi(traffic: Traffic): number;
}

/** The cycles that memory takes, under the load and at the frequency that are given. */
export function memoryCyclesAt(machine: MachineDescription, boost: number, waitNs = 0): number {
  return (boost * (memoryNs(machine.memory) + waitNs) * machine.core.mhz) / 1000;
}

/** One end: the cycles in the L2 and the LLC, and those in memory, if each access waits for the one before. */
export function chainedCycles(
  { l2Accesses = 0, llcAccesses, llcMisses }: Traffic,
  { l2, llc }: MachineDescription,
  memoryCycles: number,
): { caches: number; memory: number } {
  return {
    caches: l2Accesses * (l2?.latency ?? 0) + llcAccesses * llc.latency,
    memory: llcMisses * memoryCycles,
  };
}

/** The other end: the stall if misses come in bursts of so many, and overlap with all others in the window. */
export function overlappedCycles(
  llcMisses: number,
  { core }: MachineDescription,
  loneStall: number,
  burst = 1,
): number {
  return (llcMisses * Math.max(0, loneStall)) / (burst + llcMisses * core.rob);
}

/** The latencies of the L1D and the L2, of which a core with a cache-filtered trace has neither. */
export function privateLatencies(
  { l1dAccesses, l2Accesses }: Traffic,
  { l1d, l2 }: MachineDescription,
): [number, number] {
  return [
    l1dAccesses === undefined ? 0 : (l1d?.latency ?? 0),
    l2Accesses === undefined ? 0 : (l2?.latency ?? 0),
  ];
}
