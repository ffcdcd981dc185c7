import { assign, emit, setup } from "xstate";
import type { Command } from "../../hw/contract/command.js";
import type { MachineDescription } from "../../hw/contract/description.js";
import { evenSplit } from "../allocators/even-split.js";
import type { EpochEvent, Statechart } from "../policy.js";

/**
 * The statechart of every scheme that is a function from a signal to way quotas. It starts from an
 * even split, and publishes an allocation after each epoch.
 */
export function repartitioning<Signal>(
  machine: MachineDescription,
  allocate: (signal: Signal, current: readonly number[]) => readonly number[],
): Statechart<Signal> {
  const types: {
    context?: { ways: readonly number[] };
    events?: EpochEvent<Signal>;
    emitted?: Command;
  } = {};
  return setup({
    types,
    actions: {
      allocate: assign({ ways: ({ context, event }) => allocate(event.signal, context.ways) }),
      publishQuotas: emit(({ context }): Command => ({ type: "way-quotas", ways: context.ways })),
    },
  }).createMachine({
    context: { ways: evenSplit(machine.llc.ways, machine.cores) },
    entry: "publishQuotas",
    initial: "monitoring",
    states: { monitoring: { on: { epoch: { actions: ["allocate", "publishQuotas"] } } } },
  });
}
