import { assign, enqueueActions, setup } from "xstate";
import type { Command } from "../../../hw/contract/command.js";
import { sum } from "../../../hw/contract/counts.js";
import type { EpochEvent, Statechart } from "../../definition/policy.js";

/** Which cores have the ways that they ask for, and what each gets. */
export interface Grants {
  readonly bound: readonly boolean[];
  readonly ways: readonly number[];
}

/**
 * Revokes from the highest core down until the bound requests fit, and then admits from the lowest
 * up those that fit beside them. An unbound core still has one way.
 */
export function admit(
  requests: readonly number[],
  before: readonly boolean[],
  ways: number,
): boolean[] {
  const fits = (bound: readonly boolean[]): boolean =>
    sum(requests.map((own, core) => (bound[core] ? own : 1))) <= ways;
  const bound = [...before];
  while (!fits(bound)) bound[bound.lastIndexOf(true)] = false;
  for (const core of bound.keys()) bound[core] ||= fits(bound.with(core, true));
  return bound;
}

/** A scheduler that grants ways in each epoch, and beside it whether each core's request holds. */
export function admitting<Signal>(
  initial: Grants,
  grant: (signal: Signal, before: Grants) => Grants,
  command: (ways: readonly number[]) => Command,
): Statechart<Signal> {
  const types: { context?: Grants; events?: EpochEvent<Signal>; emitted?: Command } = {};
  const chart = setup({
    types,
    guards: {
      isAdmitted: ({ context }, core: number) => context.bound[core],
      isRevoked: ({ context }, core: number) => !context.bound[core],
    },
    actions: {
      grant: assign(({ context, event }) => grant(event.signal, context)),
      publish: enqueueActions(({ context, enqueue }) => enqueue.emit(command(context.ways))),
    },
  });
  const scheduler = chart.createStateConfig({
    initial: "monitoring",
    states: { monitoring: { on: { epoch: { actions: ["grant", "publish"] } } } },
  });
  const cores = initial.bound.map((_, params) => {
    const request = chart.createStateConfig({
      initial: "unbound",
      states: {
        unbound: { always: { guard: { type: "isAdmitted", params }, target: "bound" } },
        bound: { always: { guard: { type: "isRevoked", params }, target: "unbound" } },
      },
    });
    return [`core${params}`, request] as const;
  });
  return chart.createMachine({
    context: initial,
    entry: "publish",
    type: "parallel",
    states: { scheduler, ...Object.fromEntries(cores) },
  });
}
