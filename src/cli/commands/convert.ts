import { type Command, Option } from "commander";
import * as z from "zod";
import { whyCoupled } from "../../../hw/machine/coupling.js";
import { EVERY_PC } from "../../../hw/programs/references.js";
import { InputError } from "../../base/errors.js";
import { FileWatch } from "../../base/files/file-watch.js";
import { checkWritable, writeWhole } from "../../base/files/whole-file.js";
import { counted } from "../../base/settings/quantities.js";
import { readSettings } from "../../base/settings/settings.js";
import { describeMachine } from "../../inputs/machines/machine.js";
import { machineSettings } from "../../inputs/machines/machine-file.js";
import { formatNamed } from "../../inputs/traces/catalogue.js";
import { filter } from "../../inputs/traces/filter.js";
import { FILTERED, filtered } from "../../inputs/traces/filtered/header.js";
import { champsim } from "../../inputs/traces/formats/champsim/layouts.js";
import { type Packed, type Packing, pack } from "../../inputs/traces/pack.js";
import { remarksOf } from "../../inputs/traces/parsing/notes.js";
import type { TraceReader } from "../../inputs/traces/reader.js";
import { labelOf, locate } from "../../inputs/traces/sources/location.js";
import { toChampsim } from "../../inputs/traces/to-champsim.js";
import { Trace } from "../../inputs/traces/trace.js";
import { withProgressBar } from "../../output/terminal/progress-bar.js";
import { optionsSchema } from "../../setup/options.js";
import { refuseOverwriting } from "../../setup/overwriting.js";
import {
  type ExperimentFlags,
  requestFrom,
  settingsOfFlags,
  withMachineFlags,
} from "../options/flags.js";
import {
  type Outcome,
  type PackingFlags,
  showPacked,
  sliceOf,
  withPackingFlags,
} from "../options/packing.js";

interface Flags extends PackingFlags, Pick<ExperimentFlags, "machine" | "set"> {
  readonly format?: string;
  readonly salvage?: boolean;
  readonly to?: "champsim";
  readonly filter?: boolean;
}

const filterSchema = optionsSchema
  .pick({ seed: true })
  .extend({ passes: z.int().min(1).max(1000).default(1) });

/** Writes an open trace in some format. */
type Conversion = (trace: Trace, packing: Packing) => Promise<Packed & Partial<Outcome>>;

export function define(command: Command, signal: AbortSignal): void {
  withPackingFlags(command)
    .argument(
      "<trace>",
      "- is standard input, FILE#NAME a member of an archive, FILE#thread=ID one thread",
    )
    .option("--format <id>", "where content cannot tell; see list formats")
    .option("--salvage", "keep what comes before a cut, or before a record that cannot be read")
    .addOption(
      new Option("--to <format>", "write this format in place of ours")
        .choices(["champsim"])
        .conflicts("filter"),
    )
    .option("--filter", "keep only the LLC requests of the machine's core, by custom in NAME.wkf");
  withMachineFlags(command)
    .option("--seed <n>", "with --filter: for scattered pages and random replacement (default: 1)")
    .option(
      "--passes <n>",
      "with --filter: keep so many passes, for runs that restart it (default: 1)",
    )
    .action(async (path: string, flags: Flags) => {
      const slice = sliceOf(flags);
      const location = locate(path);
      const label = labelOf(location);
      refuseOverwriting("output", flags.output, [path, ...(flags.machine ? [flags.machine] : [])]);
      checkWritable(flags.output);
      const convert = await conversionFor(flags, label);
      const options = { ...slice, format: formatNamed(flags.format), salvage: flags.salvage };
      const trace = await Trace.open(location, { ...options, fetchLine: EVERY_PC, signal });
      const written = await withProgressBar((show) => {
        const onProgress = (instructions: number): void => {
          const ofSlice = instructions / (slice.instructions ?? Number.POSITIVE_INFINITY);
          show({ fraction: Math.max(trace.progress, ofSlice), instructions });
        };
        return writeWhole(flags.output, (write) =>
          new FileWatch().during([location.path], () => convert(trace, { write, onProgress })),
        );
      }).finally(() => trace.close());

      const isShort = written.instructions < (slice.instructions ?? 0);
      const warnings = [
        ...warningsOn(trace.firstPass, label),
        ...(written.warnings ?? []),
        ...(isShort
          ? [`${label} ends ${counted(written.instructions, "instruction")} into the slice`]
          : []),
      ];
      showPacked({ ...written, warnings }, flags);
    });
}

async function conversionFor(flags: Flags, label: string): Promise<Conversion> {
  const given = settingsOfFlags(filterSchema, flags);
  if (!flags.filter) {
    const [stray] = [
      ...given.map(({ origin }) => origin),
      ...(flags.machine ? ["--machine"] : []),
      ...(flags.set?.length ? ["--set"] : []),
    ];
    if (stray) throw new InputError(`${stray} is for --filter. A packed trace runs on any machine`);
    if (!flags.to) return (trace, packing) => pack(trace.firstPass, packing);
    return async (trace, packing) => ({
      ...{ format: champsim.id, version: 1 },
      ...(await toChampsim(trace.firstPass, { label, output: flags.output }, packing)),
    });
  }
  const request = await requestFrom(undefined, { machine: flags.machine, set: flags.set });
  const machine = describeMachine([...(await machineSettings(request, 1)), ...request.settings], 1);
  const reason = whyCoupled(machine, []);
  if (reason) throw new InputError(`a trace cannot be filtered for this machine, since ${reason}`);
  const options = { machine, ...readSettings(filterSchema, given) };
  return async (trace, packing) => ({
    ...{ format: filtered.id, version: FILTERED.version },
    ...(await filter(trace, { ...options, ...packing })),
  });
}

function warningsOn({ notes, salvagedAt }: TraceReader, label: string): string[] {
  if (salvagedAt) notes.delete("salvaged");
  return [
    ...remarksOf(notes).warnings.map((warning) => `${label}: ${warning}.`),
    ...(salvagedAt
      ? [`kept what comes before this fault. ${salvagedAt.message.split(". ")[0]}`]
      : []),
  ];
}
