import type { Command } from "commander";
import { InputError, unknownName } from "../../base/errors.js";
import { FileWatch } from "../../base/files/file-watch.js";
import { logFormats } from "../../inputs/logs/catalogue.js";
import { Log, UnknownLog } from "../../inputs/logs/log.js";
import { formatList, formatNamed, formats, namesColumns } from "../../inputs/traces/catalogue.js";
import { InputFile } from "../../inputs/traces/containers/input-file.js";
import { TRACES } from "../../inputs/traces/detect.js";
import { readFilteredHeader } from "../../inputs/traces/filtered/header.js";
import { columnsAdvice } from "../../inputs/traces/formats/columns/guess.js";
import { HEAD_BYTES } from "../../inputs/traces/parsing/format.js";
import { TraceReader } from "../../inputs/traces/reader.js";
import { locate } from "../../inputs/traces/sources/location.js";
import { print, printJson, warn } from "../../output/terminal/output.js";
import { filteredLines, inspectFiltered } from "../inspect/filtered.js";
import { inspectLog, logLines } from "../inspect/log.js";
import { inspectTrace, traceLines } from "../inspect/trace.js";
import { JSON_HELP, requestFrom, withMachineFlags } from "../options/flags.js";
import {
  type LogFlags,
  logOptionsOf,
  RESCTRL_FLAG,
  withChoiceFlags,
} from "../options/log-flags.js";

interface Flags extends LogFlags {
  readonly machine?: string;
  readonly set?: string[];
  readonly resctrl?: string;
  readonly json?: boolean;
}

const FOR_LOGS = ["event", "group", "machine", "set", "resctrl"] as const;

export function define(command: Command, signal: AbortSignal): void {
  command
    .argument("<file>", "a trace or a log; - is standard input, FILE#NAME a member of an archive")
    .option("--format <id>", "where content cannot tell; see list formats and list logs");
  withMachineFlags(withChoiceFlags(command))
    .option(...RESCTRL_FLAG)
    .option("--json", JSON_HELP)
    .action(async (path: string, flags: Flags) => {
      const file = new InputFile(locate(path), { signal, sought: TRACES, inSmallChunks: true });
      await inspect(file, flags, signal).finally(file.close);
    });
}

async function inspect(file: InputFile, flags: Flags, signal: AbortSignal): Promise<void> {
  const known = [...formats, ...logFormats];
  const format =
    flags.format !== undefined && namesColumns(flags.format)
      ? formatNamed(flags.format)
      : formats.find(({ id }) => id === flags.format);
  if (flags.format !== undefined && !format && !known.some(({ id }) => id === flags.format)) {
    throw unknownName("format", flags.format, known);
  }
  const show = <Found extends { warnings: readonly string[] }>(
    found: Found,
    linesOf: (found: Found) => string[],
  ): void => {
    signal.throwIfAborted();
    warn(found.warnings);
    if (flags.json) printJson(found);
    else print(linesOf(found));
  };
  const { path } = file.location;
  // A log may grow while it is read, so only traces are watched.
  const watch = new FileWatch();
  const refuseLogFlags = (): void => {
    const stray = FOR_LOGS.find((name) => flags[name] !== undefined);
    if (stray) throw new InputError(`--${stray} is for a log, and ${file.label} is a trace`);
  };
  if (readFilteredHeader(path)) {
    refuseLogFlags();
    return show(await watch.during([path], () => inspectFiltered(path, signal)), filteredLines);
  }
  const content = await file.open();
  if (format || (flags.format === undefined && (await TRACES.is(content)))) {
    refuseLogFlags();
    const reader = await TraceReader.of(file, content, { format, signal });
    return show(await watch.during([path], () => inspectTrace(file, reader)), traceLines);
  }
  const head = Buffer.from(await content.peek(HEAD_BYTES));
  const log = await Log.open(file, content, logOptionsOf(flags)).catch((error: unknown) => {
    if (!(error instanceof UnknownLog) || flags.format !== undefined) throw error;
    const advice = columnsAdvice(head);
    const rest = advice ? `. ${advice}` : `: ${formatList()}`;
    throw new InputError(`${error.message}. Nor is it in a known trace format${rest}`);
  });
  const { machine, settings } = await requestFrom(undefined, flags);
  show(await inspectLog(log, { machine, settings, resctrl: flags.resctrl }), logLines);
}
