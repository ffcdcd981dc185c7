import type { Command } from "commander";
import { InputError, unknownName } from "../../base/errors.js";
import { writeWhole } from "../../base/files/whole-file.js";
import { recipes } from "../../inputs/suite/recipes.js";
import { recordSuite, SUITE_INSTRUCTIONS } from "../../inputs/suite/record-suite.js";
import { checkTraceable } from "../../inputs/traces/recording/programs.js";
import { record } from "../../inputs/traces/recording/record.js";
import { entryLine, suiteLines } from "../../output/summaries/suite.js";
import { print, printJson, say, warn } from "../../output/terminal/output.js";
import { withProgressBar } from "../../output/terminal/progress-bar.js";
import { refuseOverwriting } from "../../setup/overwriting.js";
import { type PackingFlags, showPacked, sliceOf, withPackingFlags } from "../options/packing.js";
import { Status } from "../options/status.js";

interface Flags extends Partial<PackingFlags> {
  readonly suite?: string;
}

export function define(command: Command, interrupt: AbortSignal): void {
  withPackingFlags(command, { isOutputOptional: true })
    .usage(
      "-o <file> [options] -- <program> [arguments…]\n       waykeeper record --suite <folder> [names…]",
    )
    .argument("[program...]", "the program and its arguments, after --")
    .option(
      "--suite <folder>",
      "record the suite's programs that are installed, or those that are named",
    )
    .action(async (words: string[], flags: Flags) => {
      // The program is detached, so a closing terminal does not reach it.
      process.once("SIGHUP", () => process.emit("SIGTERM"));
      const { suite, output } = flags;
      if (suite !== undefined) return recordAll(suite, words, flags, interrupt);
      if (output === undefined || words.length === 0) {
        throw new InputError("record needs -o FILE and a program after --, or else --suite FOLDER");
      }
      return recordOne(words, { ...flags, output }, interrupt);
    });
}

async function recordOne(
  program: readonly string[],
  flags: PackingFlags,
  signal: AbortSignal,
): Promise<void> {
  const slice = sliceOf(flags);
  refuseOverwriting("output", flags.output, ["-", ...program]);
  checkTraceable(program[0]);
  const recorded = await withProgressBar((show) => {
    const onProgress = (instructions: number): void =>
      show({ fraction: slice.instructions ? instructions / slice.instructions : 0, instructions });
    const stdio = [0, flags.json ? 2 : 1, 2];
    return writeWhole(flags.output, (write) =>
      record(program, {
        ...slice,
        stdio,
        write,
        onProgress,
        onFallback: (warning) => warn([warning]),
        signal,
      }),
    );
  });
  showPacked(recorded, flags, (lines) => process.stderr.write(`${lines[0]}\n`));
  signal.throwIfAborted();
}

async function recordAll(
  folder: string,
  names: readonly string[],
  flags: Flags,
  signal: AbortSignal,
): Promise<void> {
  const { skip, instructions = SUITE_INSTRUCTIONS } = sliceOf(flags);
  if (skip !== undefined || flags.output !== undefined) {
    throw new InputError(
      "--suite takes no -o or --skip: each program has a file and a skip of its own",
    );
  }
  const stray = names.find((name) => !recipes.some((recipe) => recipe.name === name));
  if (stray)
    throw unknownName(
      "program of the suite",
      stray,
      recipes.map(({ name }) => ({ id: name })),
    );
  const chosen = recipes.filter(({ name }) => names.length === 0 || names.includes(name));
  const programs = await withProgressBar((show) =>
    recordSuite(folder, chosen, {
      instructions,
      signal,
      onEntry: (entry) => say(entryLine(entry)),
      onProgress: (recipe, count) =>
        show({
          fraction: (chosen.indexOf(recipe) + count / instructions) / chosen.length,
          instructions: count,
        }),
    }),
  );
  if (flags.json) printJson({ format: "waykeeper-suite", version: 1, folder, programs });
  else print(suiteLines(folder, programs));
  if (programs.some(({ status }) => status === "failed")) process.exitCode = Status.Finding;
}
