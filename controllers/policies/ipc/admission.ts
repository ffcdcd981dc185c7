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

interface Context {
  readonly ways: readonly number[];
  /** Within one step: the cores whose regions have claimed their ways. */
  readonly claims: readonly number[];
}

/** What the scheduler tells the region of one core. */
interface Ruling {
  readonly type: "admit" | "revoke";
  readonly core: number;
}

/**
 * A scheduler that grants ways in each epoch, and a region for each core. A core that is in `bound` keeps
 * its claim ahead of those that are not, whatever their priority.
 */
export function admitting<Signal>(
  initial: Grants,
  grant: (signal: Signal, before: Grants) => Grants,
  command: (ways: readonly number[]) => Command,
): Statechart<Signal> {
  const types: {
    context?: Context;
    events?: EpochEvent<Signal> | Ruling;
    emitted?: Command;
  } = {};
  const chart = setup({
    types,
    guards: {
      isThisCore: ({ event }, core: number) => event.type !== "epoch" && event.core === core,
    },
    actions: {
      claim: assign({ claims: ({ context }, core: number) => [...context.claims, core] }),
      grant: enqueueActions(({ context, event, enqueue }) => {
        if (event.type !== "epoch") return;
        const bound = initial.bound.map((_, core) => context.claims.includes(core));
        const next = grant(event.signal, { bound, ways: context.ways });
        enqueue.assign({ ways: next.ways, claims: [] });
        for (const [core, isBound] of next.bound.entries()) {
          if (isBound !== bound[core]) enqueue.raise({ type: isBound ? "admit" : "revoke", core });
        }
      }),
      publish: enqueueActions(({ context, enqueue }) => enqueue.emit(command(context.ways))),
    },
  });
  const scheduler = chart.createStateConfig({
    initial: "monitoring",
    states: { monitoring: { on: { epoch: { actions: ["grant", "publish"] } } } },
  });
  const cores = initial.bound.map((isBound, params) => {
    const guard = { type: "isThisCore", params } as const;
    const request = chart.createStateConfig({
      initial: isBound ? "bound" : "unbound",
      states: {
        unbound: { on: { admit: { guard, target: "bound" } } },
        bound: {
          on: {
            epoch: { actions: { type: "claim", params } },
            revoke: { guard, target: "unbound" },
          },
        },
      },
    });
    return [`core${params}`, request] as const;
  });
  return chart.createMachine({
    context: { ways: initial.ways, claims: [] },
    entry: "publish",
    type: "parallel",
    // Regions act in this order, so the scheduler has all claims.
    states: { ...Object.fromEntries(cores), scheduler },
  });
}
