import { sum } from "../../../hw/contract/counts.js";
import type { MachineDescription } from "../../../hw/contract/description.js";
import { type Evidence, readsByAge } from "./evidence.js";
import { mostStall, STANDARD_ERRORS } from "./stalls.js";

/**
 * How far a core is from what it was: the share of its reads that come back at another age, beyond
 * what chance explains. For a core with few reads, it is the share of its time that they could cost.
 * It counts by instructions and in shadow tags, so the ranks in force do not feed back into it.
 */
export function drift(before: Evidence, now: Evidence, machine: MachineDescription): number {
  const scale = now.instructions / Math.max(1, before.instructions);
  const [seen, expected] = [readsByAge(now), readsByAge(before).map((count) => count * scale)];
  const excess = seen.map((count, band) => {
    const chance = STANDARD_ERRORS * Math.sqrt(count + expected[band]);
    return Math.max(0, Math.abs(count - expected[band]) - chance);
  });
  // A read that has moved shows twice: where it was and where it is.
  const weight = Math.min(1 / Math.max(1, sum(seen) + sum(expected)), mostStall(now, machine) / 2);
  return sum(excess) * weight;
}
