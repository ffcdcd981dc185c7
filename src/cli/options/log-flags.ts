import { type Command, Option } from "commander";
import { InputError, quote } from "../../base/errors.js";
import { logFormats } from "../../inputs/logs/catalogue.js";
import type { LogOptions } from "../../inputs/logs/log.js";
import { add } from "./flags.js";

export interface LogFlags {
  readonly format?: string;
  readonly event?: readonly string[];
  readonly group?: readonly string[];
}

export const FORMAT_FLAG = [
  "--format <id>",
  `where content cannot tell: ${logFormats.map(({ id }) => id).join(", ")}`,
] as const;

export const LOG_HELP = "ours or a real machine's, perhaps compressed; - is standard input";

export const RESCTRL_FLAG = [
  "--resctrl <folder>",
  "take the LLC and its classes from this resctrl mount, which is only read",
] as const;

/** What every command takes that reads a real machine's log. */
export function withChoiceFlags(command: Command): Command {
  const event = new Option(
    "--event <counter=event>",
    "take a counter from the tool's event, such as llc_misses=r412e; repeatable",
  );
  const group = new Option(
    "--group <name=cpus>",
    "join CPUs into one core, such as web=0-23,48-71, and leave out the rest; repeatable",
  );
  return command.addOption(event.argParser(add)).addOption(group.argParser(add));
}

export function logOptionsOf({ format, event = [], group = [] }: LogFlags): LogOptions {
  const events = event.map((text) => pairIn(text, "--event", "llc_misses=r412e"));
  const twice = events.find(([name], i) => events.findIndex(([other]) => other === name) < i);
  if (twice)
    throw new InputError(`--event names ${twice[0]} twice. Join events that add up with +`);
  return {
    format,
    events: Object.fromEntries(events),
    groups: group.map((text) => pairIn(text, "--group", "web=0-23")),
  };
}

function pairIn(text: string, flag: string, example: string): [string, string] {
  const [, name, value] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (name !== undefined) return [name, value];
  throw new InputError(`${flag} is ${quote(text)}, but must have the form ${example}`);
}
