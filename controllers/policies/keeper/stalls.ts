import type { MachineDescription } from "../../../hw/contract/description.js";
import { setsPerSample } from "../../../hw/contract/geometry.js";
import { memoryCycles, privateCycles } from "../../../hw/contract/latency.js";
import type { Evidence } from "./evidence.js";

/** A difference in sampled counts is taken for chance up to so many. */
export const STANDARD_ERRORS = 3;

/** The most of a core's time, as a share, that one miss in the sampled sets can stand for. */
export function mostStall(
  { cycles, llcMisses }: Pick<Evidence, "cycles" | "llcMisses">,
  machine: MachineDescription,
): number {
  // Misses that come faster than memory answers must overlap.
  const cost = Math.min(memoryCycles(machine), cycles / (llcMisses + 1));
  return (cost * setsPerSample(machine)) / Math.max(1, cycles);
}

/**
 * The share of a miss's latency for which a core stalls: 1 if it waits for each miss in turn, and less the more they
 * overlap. A core's hits can overlap while its rare misses do not, so the hits decide only for a core with few misses.
 */
export function exposedShare(
  {
    llcAccesses,
    llcMisses,
    stallCycles,
    memoryStallCycles,
  }: Pick<Evidence, "llcAccesses" | "llcMisses" | "stallCycles" | "memoryStallCycles">,
  machine: MachineDescription,
): number {
  const hit = privateCycles(machine) + machine.llc.latency;
  const miss = hit + memoryCycles(machine);
  const latency = (llcAccesses - llcMisses) * hit + llcMisses * miss;
  // Each estimate gets one imagined miss, which decides where the core has had no real one.
  const ofAccesses = Math.min(1, (stallCycles + miss) / Math.max(1, latency + miss));
  const share = (memoryStallCycles + ofAccesses * miss) / ((llcMisses + 1) * miss);
  return Math.min(1, Math.max(1 / machine.core.mshrs, share));
}
