import type { MachineDescription } from "../../hw/contract/description.js";
import { evenSplit } from "../allocators/even-split.js";
import type { Statechart } from "../definition/policy.js";
import { allocating } from "./allocating.js";

/**
 * The statechart of a function from a signal to way quotas. It starts from an even split, and
 * publishes an allocation after each epoch. Where the LLC is resizable, ways left over are gated.
 */
export function repartitioning<Signal>(
  machine: MachineDescription,
  allocate: (signal: Signal, current: readonly number[]) => readonly number[],
): Statechart<Signal> {
  const gating = machine.resizable?.includes("llc") && { gate: true };
  return allocating<Signal, readonly number[]>({
    initial: evenSplit(machine.llc.ways, machine.cores),
    allocate,
    commands: (ways) => [{ type: "way-quotas", ways, ...gating }],
  });
}
