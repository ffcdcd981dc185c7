import type { Command } from "../../hw/contract/command.js";
import type { Statechart } from "../definition/policy.js";
import { allocating } from "./allocating.js";

/** The statechart of a function from a signal to one command. Where it gives none, the last stays. */
export function commanding<Signal>(
  initial: Command | undefined,
  decide: (signal: Signal) => Command | undefined,
): Statechart<Signal> {
  return allocating<Signal, Command | undefined>({
    initial,
    allocate: (signal, current) => decide(signal) ?? current,
    commands: (command) => (command ? [command] : []),
  });
}

/** The same, starting with what it makes of a signal that tells no core from another. */
export function commandingFrom<Signal>(
  blank: NoInfer<Signal>,
  decide: (signal: Signal) => Command,
): Statechart<Signal> {
  return commanding(decide(blank), decide);
}
