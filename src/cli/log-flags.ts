import type { Command } from "commander";
import { logFormats } from "../logs/catalogue.js";

/** What every command takes that reads a log. */
export function withLogArgument(command: Command): Command {
  const ids = logFormats.map(({ id }) => id).join(", ");
  return command
    .argument("<log>", "ours or a real machine's, perhaps in gzip or xz; - is standard input")
    .option("--format <id>", `where content cannot tell: ${ids}`);
}
