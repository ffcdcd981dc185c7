import type { MachineDescription } from "../../../../hw/contract/description.js";
import {
  chainedCycles,
  type Measured,
  memoryCyclesAt,
  overlappedCycles,
  privateLatencies,
  type Timing,
  type Traffic,
} from "./model.js";

/**
 * Finds what a miss costs from one measured CPI, where stalls were not counted. A CPI below even the
 * overlapped end says that misses come in bursts. Whatever neither end explains stays as it is.
 */
export function timingOf(measured: Measured, machine: MachineDescription): Timing {
  const { width, rob } = machine.core;
  const [inL1, inL2] = privateLatencies(measured, machine);
  const [toL2, toLlc] = [inL1 + inL2, inL1 + inL2 + machine.llc.latency];
  const inMemory = (boost: number): number => memoryCyclesAt(machine, boost, measured.waitNs);

  const serial = (traffic: Traffic, boost: number): number => {
    const { llcAccesses, llcMisses, l2Accesses = llcAccesses } = traffic;
    const { caches, memory } = chainedCycles(
      { ...traffic, l2Accesses: inL2 && l2Accesses },
      machine,
      inMemory(boost),
    );
    // The instructions between two accesses are dispatched while the first is under way.
    const between = Math.min(rob, 1 / l2Accesses) / width;
    const hidden =
      (l2Accesses - llcAccesses) * Math.min(between, toL2) +
      (llcAccesses - llcMisses) * Math.min(between, toLlc) +
      llcMisses * Math.min(between, toLlc + inMemory(boost));
    return l2Accesses * inL1 + caches + memory - hidden;
  };
  const windowStall = (boost: number): number => Math.max(0, toLlc + inMemory(boost) - rob / width);
  const overlapped = ({ llcMisses }: Traffic, boost: number, burst: number): number =>
    overlappedCycles(llcMisses, machine, windowStall(boost), burst);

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
