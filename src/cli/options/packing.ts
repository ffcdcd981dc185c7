// What `convert` and `record` share.
import type { Command } from "commander";
import * as z from "zod";
import { counted, formatRoughSize, toDigits } from "../../base/settings/quantities.js";
import { readSettings } from "../../base/settings/settings.js";
import type { Packed } from "../../inputs/traces/pack.js";
import { VERSION } from "../../inputs/traces/packed/frames.js";
import type { Slice } from "../../inputs/traces/selection.js";
import { print, printable, printJson, warn } from "../../output/terminal/output.js";
import { MOST_INSTRUCTIONS } from "../../setup/options.js";
import { JSON_HELP, settingsOfFlags } from "./flags.js";

const sliceSchema = z.object({
  skip: z.int().min(0).max(MOST_INSTRUCTIONS).optional(),
  instructions: z.int().min(1).max(MOST_INSTRUCTIONS).optional(),
});

export interface PackingFlags {
  readonly output: string;
  readonly json?: boolean;
}

export function withPackingFlags(command: Command): Command {
  return command
    .requiredOption("-o, --output <file>", "the packed trace, by custom NAME.wkt")
    .option("--skip <n>", "leave out so many instructions at the start (default: 0)")
    .option("--instructions <n>", "keep at most so many after those (default: all)")
    .option("--json", JSON_HELP);
}

export function sliceOf(flags: PackingFlags): Slice {
  return readSettings(sliceSchema, settingsOfFlags(sliceSchema, flags));
}

export interface Outcome extends Packed {
  readonly warnings: readonly string[];
}

/** The line of text goes to standard error where standard output is another program's. */
export function showPacked(outcome: Outcome, { output, json }: PackingFlags, write = print): void {
  const { instructions, bytes } = outcome;
  warn(outcome.warnings);
  const each = toDigits(bytes / instructions, 2);
  const figures = `${counted(instructions, "instruction")} in ${formatRoughSize(bytes)}, ${each} bytes each`;
  if (json) printJson({ format: "waykeeper-trace", version: VERSION, file: output, ...outcome });
  else write([printable(`${output}: ${figures}`)]);
}
