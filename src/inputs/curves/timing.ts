import type { MachineDescription } from "../../../hw/contract/description.js";
import { memoryNs } from "../../../hw/contract/latency.js";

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

/**
 * Finds what a miss costs from one measured CPI, where stalls were not counted. The CPI lies between two ends: every access beyond
 * the L1 waits for the one before, or all misses in a window overlap. A CPI below even the second
 * says that misses come in bursts. Whatever neither explains stays as it is.
 */
export function timingOf(measured: Measured, machine: MachineDescription): Timing {
  const { width, rob, mhz } = machine.core;
  const toL1 = measured.l1dAccesses === undefined ? 0 : (machine.l1d?.latency ?? 0);
  const toL2 = toL1 + (measured.l2Accesses === undefined ? 0 : (machine.l2?.latency ?? 0));
  const toLlc = toL2 + machine.llc.latency;
  const toMemory = (boost: number): number =>
    toLlc + (boost * (memoryNs(machine.memory) + (measured.waitNs ?? 0)) * mhz) / 1000;

  const serial = (
    { llcAccesses, llcMisses, l2Accesses = llcAccesses }: Traffic,
    boost: number,
  ): number => {
    // The instructions between two accesses are dispatched while the first is under way.
    const hidden = Math.min(rob, 1 / l2Accesses) / width;
    const stall = (cycles: number): number => Math.max(0, cycles - hidden);
    return (
      (l2Accesses - llcAccesses) * stall(toL2) +
      (llcAccesses - llcMisses) * stall(toLlc) +
      llcMisses * stall(toMemory(boost))
    );
  };
  const windowStall = (boost: number): number => Math.max(0, toMemory(boost) - rob / width);
  const overlapped = ({ llcMisses }: Traffic, boost: number, burst: number): number =>
    (llcMisses * windowStall(boost)) / (burst + llcMisses * rob);

  const { boost, llcMisses } = measured;
  const stalled = Math.max(1e-9, measured.cpi - 1 / width);
  const [least, most] = [overlapped(measured, boost, 1), serial(measured, boost)];
  const dependence =
    most > least ? Math.min(1, Math.max(0, (stalled - least) / (most - least))) : 0;
  const burst = Math.max(1, (llcMisses * windowStall(boost)) / stalled - llcMisses * rob);
  const stalls = (traffic: Traffic, at: number): number =>
    dependence * serial(traffic, at) + (1 - dependence) * overlapped(traffic, at, burst);
  const unexplained = measured.cpi - stalls(measured, boost);
  return { dependence, cpi: (traffic) => unexplained + stalls(traffic, 1) };
}
