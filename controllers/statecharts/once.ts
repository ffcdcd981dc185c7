import { enqueueActions, setup } from "xstate";
import type { Command } from "../../hw/contract/command.js";
import type { Statechart } from "../definition/policy.js";

/** The statechart of a scheme that sets the machine up before the first epoch, and then rests. */
export function once(commands: readonly Command[]): Statechart<unknown> {
  return setup({
    actions: {
      configure: enqueueActions(({ enqueue }) => {
        for (const command of commands) enqueue.emit(command);
      }),
    },
  }).createMachine({
    entry: "configure",
    initial: "fixed",
    states: { fixed: {} },
  });
}
