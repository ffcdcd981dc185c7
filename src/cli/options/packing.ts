// What `convert` and `record` share.
import { type Command, Option } from "commander";
import * as z from "zod";
import { counted, formatRoughSize, toDigits } from "../../base/settings/quantities.js";
import { readSettings } from "../../base/settings/settings.js";
import type { Packed } from "../../inputs/traces/pack.js";
import { PACKED } from "../../inputs/traces/packed/frames.js";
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

export function withPackingFlags(command: Command, { isOutputOptional = false } = {}): Command {
  const output = new Option(
    "-o, --output <file>",
    "the file to write; a packed trace is by custom NAME.wkt",
  );
  return command
    .addOption(output.makeOptionMandatory(!isOutputOptional))
    .option("--skip <n>", "leave out so many instructions at the start (default: 0)")
    .option("--instructions <n>", "keep at most so many after those (default: all)")
    .option("--json", JSON_HELP);
}

export function sliceOf(flags: object): Slice {
  return readSettings(sliceSchema, settingsOfFlags(sliceSchema, flags));
}

export interface Outcome extends Packed {
  readonly warnings: readonly string[];
  /** By default those of a packed trace. */
  readonly format?: string;
  readonly version?: number;
  /** Only a filtered trace counts these. */
  readonly requests?: number;
}

/** The line of text goes to standard error where standard output is another program's. */
export function showPacked(outcome: Outcome, { output, json }: PackingFlags, write = print): void {
  const { instructions, requests, bytes } = outcome;
  warn(outcome.warnings);
  const each = `${toDigits(bytes / (requests || instructions), 2)} bytes ${requests ? "a request" : "each"}`;
  const counts =
    counted(instructions, "instruction") +
    (requests ? ` and ${counted(requests, "LLC request")}` : "");
  const figures = `${counts} in ${formatRoughSize(bytes)}, ${each}`;
  if (json)
    printJson({ format: "waykeeper-trace", version: PACKED.version, file: output, ...outcome });
  else write([printable(`${output}: ${figures}`)]);
}
