import { existsSync } from "node:fs";
import { type Command, Option } from "commander";
import type * as z from "zod";
import { CLOCK_UNITS } from "../../../hw/contract/clock.js";
import { InputError } from "../../base/errors.js";
import { formatCount } from "../../base/settings/quantities.js";
import { parseSetting, readSettings, type Setting } from "../../base/settings/settings.js";
import { jobsSchema } from "../../engine/workers.js";
import { formatList } from "../../inputs/traces/catalogue.js";
import { readExperiment } from "../../setup/experiment-file.js";
import { WORKLOAD_INSTRUCTIONS } from "../../setup/inputs.js";
import { type OPTION_NAMES, optionsSchema } from "../../setup/options.js";
import { splitNames } from "../../setup/policies/names.js";
import { type CoreInput, override, type Request } from "../../setup/request.js";

export interface ExperimentFlags extends Partial<Record<(typeof OPTION_NAMES)[number], unknown>> {
  readonly trace?: CoreInput[];
  readonly workload?: CoreInput[];
  readonly curves?: string;
  readonly policy?: string[];
  readonly machine?: string;
  readonly set?: string[];
  readonly log?: string;
  readonly json?: boolean;
}

export const CURVES_FLAG = [
  "--curves <file>",
  "measured curves in CSV, or a saved profile, whose programs --workload then names",
] as const;
export const EPOCHS_FLAG = ["--epochs <n>", "end the run after so many measured epochs"] as const;

export const REGRET_FLAG = [
  "--regret",
  "add hindsight, and say what each policy loses against it, where, and how quickly it reacts",
] as const;

export const BASELINE_FLAG = [
  "--baseline <id|file[:k=v,…]>",
  "the policy that the others are held against (default: lru)",
] as const;

export const JOBS_FLAG = [
  "--jobs <n>",
  "runs at once on this computer (default: its cores)",
] as const;
export const JSON_HELP = "print one JSON value and nothing else";

/** Adds the flags of every command that simulates, less those named. Without `policyHelp`, it takes no policy. */
export function withExperimentFlags(
  command: Command,
  policyHelp?: string,
  without: readonly string[] = [],
): Command {
  // Both flags add to one list, so that cores come in the order given.
  const cores: CoreInput[] = [];
  const addCore = (core: CoreInput): CoreInput[] => {
    cores.push(core);
    return cores;
  };
  const options = [
    new Option(
      "--trace <file>",
      "one core's trace; - is standard input, FILE#NAME a member of an archive, FILE#thread=ID one thread",
    ).argParser((trace) => addCore({ trace })),
    new Option(
      "--workload <name[:k=v,…]>",
      "one core's built-in workload; + chains phases",
    ).argParser((workload) => addCore({ workload })),
    new Option(...CURVES_FLAG),
    new Option("--format <id>", `the traces' format, where content cannot tell: ${formatList()}`),
    new Option("--split-threads", "give each thread of a trace a core of its own"),
    ...(policyHelp
      ? [
          new Option(
            "--policy <id|file[:k=v,…]>",
            `${policyHelp}. "list policies" has the built-in ones`,
          ).argParser(addNames),
        ]
      : []),
    ...machineOptions(),
    new Option(
      "--instructions <n>",
      `measured per core (default: one pass of a trace, ${formatCount(WORKLOAD_INSTRUCTIONS)} of a workload)`,
    ),
    new Option("--warmup <n>", "instructions per core before measuring (default: 0)"),
    new Option("--skip <n>", "instructions at the start of each trace that are not run at all"),
    new Option("--copies <n>", "put each program on so many cores"),
    new Option("--epoch <n[unit]>", `in ${CLOCK_UNITS.join(", ")} (default: the policy's)`),
    new Option("--monitor <id,…>", "log these monitors too").argParser(addNames),
    new Option("--seed <n>", "for workloads and random replacement (default: 1)"),
    new Option("--json", JSON_HELP),
  ];
  for (const option of options) if (!without.includes(option.long ?? "")) command.addOption(option);
  return command.argument("[experiment]", "a YAML file with these settings; flags override it");
}

export function withMachineFlags(command: Command): Command {
  for (const option of machineOptions()) command.addOption(option);
  return command;
}

function machineOptions(): Option[] {
  return [
    new Option("--machine <preset|file>", "the machine"),
    new Option(
      "--set <path=value>",
      "override a setting, such as llc.size=4MiB; repeatable",
    ).argParser(add),
  ];
}

export async function requestFrom(
  file: string | undefined,
  flags: ExperimentFlags,
): Promise<Request> {
  const request: Request = {
    cores: flags.trace ?? flags.workload,
    curves: flags.curves,
    policies: flags.policy,
    machine: flags.machine,
    settings: (flags.set ?? []).map((text) => parseSetting(text, "--set")),
    options: settingsOfFlags(optionsSchema, flags),
    log: flags.log,
  };
  if (file === undefined) return request;
  const merged = override(await readExperiment(file), request);
  if (merged.hasSweep && !merged.cores && merged.curves === undefined) {
    throw new InputError(
      `${file} holds a sweep. Run it with sweep, or give one mix with --trace or --workload`,
    );
  }
  return merged;
}

/** Those of a schema's settings that were given as flags of the same names. */
export function settingsOfFlags(schema: z.ZodObject, flags: object): Setting[] {
  return Object.keys(schema.shape)
    .map((path): Setting => ({ path, value: Reflect.get(flags, path), origin: `--${path}` }))
    .filter(({ value }) => value !== undefined);
}

export function jobsOf(flags: object): number | undefined {
  return readSettings(jobsSchema, settingsOfFlags(jobsSchema, flags)).jobs;
}

export function add(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function addWorkload(workload: string, earlier: CoreInput[] = []): CoreInput[] {
  return [...earlier, { workload }];
}

/** Commas separate names, unless they are part of a file's. */
export function addNames(list: string, earlier: string[] = []): string[] {
  return [...earlier, ...(existsSync(list) ? [list] : splitNames(list))];
}
