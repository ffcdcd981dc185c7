import { assign, enqueueActions, setup } from "xstate";
import type { Clock } from "../../../hw/contract/clock.js";
import type { Command } from "../../../hw/contract/command.js";
import type { MachineDescription } from "../../../hw/contract/description.js";
import type { EpochEvent, Statechart } from "../../definition/policy.js";

export const EACH_BARRIER: Clock = { length: 1, unit: "barriers" };

export function lackOfThreads({ barriers, cores }: MachineDescription): string | undefined {
  if (cores > 1 && barriers?.every((work) => work > 0)) return undefined;
  return (
    "it balances two or more threads that all meet at barriers. " +
    "Give --workload unbalanced for each, or --set barriers=INSTRUCTIONS"
  );
}

export interface Balancer<Signal> {
  /** The first partition, or undefined while sharing is good enough. */
  first(signal: Signal): readonly number[] | undefined;
  next(signal: Signal, current: readonly number[]): readonly number[];
}

/** The threads share the LLC until a partition pays. They never go back. */
export function balancing<Signal>(balancer: Balancer<Signal>): Statechart<Signal> {
  const types: {
    context?: { ways: readonly number[] };
    events?: EpochEvent<Signal>;
    emitted?: Command;
  } = {};
  return setup({
    types,
    guards: { isWorthBalancing: ({ event }) => balancer.first(event.signal) !== undefined },
    actions: {
      partition: assign(({ event }) => ({ ways: balancer.first(event.signal) })),
      rebalance: assign(({ context, event }) => ({
        ways: balancer.next(event.signal, context.ways),
      })),
      publish: enqueueActions(({ context: { ways }, enqueue }) =>
        enqueue.emit({ type: "way-quotas", ways }),
      ),
    },
  }).createMachine({
    context: { ways: [] },
    initial: "shared",
    states: {
      shared: {
        on: {
          epoch: {
            guard: "isWorthBalancing",
            target: "partitioned",
            actions: ["partition", "publish"],
          },
        },
      },
      partitioned: { on: { epoch: { actions: ["rebalance", "publish"] } } },
    },
  });
}
