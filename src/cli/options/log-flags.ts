import type { Command } from "commander";
import { logFormats } from "../../inputs/logs/catalogue.js";

export const FORMAT_FLAG = [
  "--format <id>",
  `where content cannot tell: ${logFormats.map(({ id }) => id).join(", ")}`,
] as const;

/** What every command takes that reads one log. */
export function withLogArgument(command: Command): Command {
  return command
    .argument("<log>", "ours or a real machine's, perhaps compressed; - is standard input")
    .option(...FORMAT_FLAG);
}
