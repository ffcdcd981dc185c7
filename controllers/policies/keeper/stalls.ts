import type { MachineDescription } from "../../../hw/contract/description.js";
import { setsPerSample } from "../../../hw/contract/geometry.js";
import { memoryCycles } from "../../../hw/contract/latency.js";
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
 * The share of its LLC accesses' latency for which a core stalls: 1 if it waits for each in turn, and less the more they
 * overlap. One imagined miss with a full stall decides for a core that has had few accesses.
 */
export function exposedShare(
  {
    llcAccesses,
    llcMisses,
    stallCycles,
  }: Pick<Evidence, "llcAccesses" | "llcMisses" | "stallCycles">,
  machine: MachineDescription,
): number {
  const hit = (machine.l1d?.latency ?? 0) + (machine.l2?.latency ?? 0) + machine.llc.latency;
  const miss = hit + memoryCycles(machine);
  const latency = (llcAccesses - llcMisses) * hit + llcMisses * miss;
  const share = (stallCycles + miss) / Math.max(1, latency + miss);
  return Math.min(1, Math.max(1 / machine.core.mshrs, share));
}
