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
