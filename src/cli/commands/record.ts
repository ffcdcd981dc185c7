import type { Command } from "commander";
import { writeWhole } from "../../base/files/whole-file.js";
import { counted } from "../../base/settings/quantities.js";
import { type Recorded, record } from "../../inputs/traces/recording/record.js";
import { checkTraceable } from "../../inputs/traces/recording/valgrind.js";
import { withProgressBar } from "../../output/terminal/progress-bar.js";
import { refuseOverwriting } from "../../setup/overwriting.js";
import { type PackingFlags, showPacked, sliceOf, withPackingFlags } from "../options/packing.js";

export function define(command: Command, interrupt: AbortSignal): void {
  withPackingFlags(command)
    .usage("-o <file> [options] -- <program> [arguments…]")
    .argument("<program...>", "the program and its arguments, after --")
    .action(async (program: string[], flags: PackingFlags) => {
      const slice = sliceOf(flags);
      refuseOverwriting("output", flags.output, ["-", ...program]);
      checkTraceable(program[0]);
      // The program is detached, so a closing terminal does not reach it.
      process.once("SIGHUP", () => process.emit("SIGTERM"));
      const recorded = await withProgressBar((show) => {
        const onProgress = (instructions: number): void =>
          show({
            fraction: slice.instructions ? instructions / slice.instructions : 0,
            instructions,
          });
        const output = flags.json ? 2 : 1;
        return writeWhole(flags.output, (write) =>
          record(program, { ...slice, output, write, onProgress, signal: interrupt }),
        );
      });
      const { ending, ...packed } = recorded;
      const warnings = warningsOn(program[0], recorded, slice.instructions);
      showPacked({ ...packed, warnings }, flags, (lines) => process.stderr.write(`${lines[0]}\n`));
      interrupt.throwIfAborted();
    });
}

function warningsOn(name: string, { ending, instructions }: Recorded, limit = 0): string[] {
  if (ending === undefined) return [];
  const how = typeof ending === "number" ? `with status ${ending}` : `by ${ending}`;
  return [
    ending !== 0 && `${name} ended ${how}`,
    instructions < limit && `${name} ended after ${counted(instructions, "instruction")} were kept`,
  ].filter((warning) => warning !== false);
}
