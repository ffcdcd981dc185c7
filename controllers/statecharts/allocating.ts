import { assign, enqueueActions, setup } from "xstate";
import type { Command } from "../../hw/contract/command.js";
import type { EpochEvent, Statechart } from "../definition/policy.js";

export interface Allocating<Signal, Setting> {
  readonly initial: Setting;
  allocate(signal: Signal, current: Setting): Setting;
  /** Those that lead from one setting to the next. Before the first epoch, both are `initial`. */
  commands(next: Setting, current: Setting): readonly Command[];
}

/** Its context: the setting after the last step, and the one before. */
export interface Allocated<Setting> {
  readonly setting: Setting;
  readonly previous: Setting;
}

/** The statechart of every scheme that has no modes, but is a function from a signal to a setting. */
export function allocating<Signal, Setting>(
  scheme: Allocating<Signal, Setting>,
): Statechart<Signal> {
  const types: {
    context?: Allocated<Setting>;
    events?: EpochEvent<Signal>;
    emitted?: Command;
  } = {};
  return setup({
    types,
    actions: {
      allocate: assign(({ context: { setting }, event }) => ({
        setting: scheme.allocate(event.signal, setting),
        previous: setting,
      })),
      publish: enqueueActions(({ context, enqueue }) => {
        for (const command of scheme.commands(context.setting, context.previous)) {
          enqueue.emit(command);
        }
      }),
    },
  }).createMachine({
    context: { setting: scheme.initial, previous: scheme.initial },
    entry: "publish",
    initial: "monitoring",
    states: { monitoring: { on: { epoch: { actions: ["allocate", "publish"] } } } },
  });
}
