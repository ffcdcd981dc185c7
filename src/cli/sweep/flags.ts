import { type Command, Option } from "commander";
import * as z from "zod";
import { InputError, quote } from "../../base/errors.js";
import { readSettings } from "../../base/settings/settings.js";
import { jobsSchema } from "../../engine/workers.js";
import { ALL } from "../../studies/sweeps/definition.js";
import { type Shard, WHOLE } from "../../studies/sweeps/run-list.js";
import {
  add,
  BASELINE_FLAG,
  type ExperimentFlags,
  JOBS_FLAG,
  REGRET_FLAG,
  settingsOfFlags,
  withExperimentFlags,
} from "../options/flags.js";

export interface SweepFlags extends ExperimentFlags {
  readonly out?: string;
  readonly traceDir?: string;
  readonly dryRun?: boolean;
  readonly shard?: string;
  readonly partition?: string;
  readonly time?: string;
  readonly mem?: string;
  readonly sbatch?: string[];
  readonly detach?: boolean;
  readonly cancel?: boolean;
  readonly task?: boolean;
}

export function withSweepFlags(command: Command): Command {
  return withExperimentFlags(command, `in place of the file's; ${ALL} is every one that applies`, [
    "--copies",
    "--curves",
    "--split-threads",
    "--monitor",
  ])
    .option("--out <folder>", "where the results go, and where an earlier start left its own")
    .option("--dry-run", "show the mixes and runs, and make none")
    .option(
      "--trace-dir <folder>",
      "where the traces under programs are (default: beside the file)",
    )
    .option(...BASELINE_FLAG)
    .option(...REGRET_FLAG)
    .option(...JOBS_FLAG)
    .option("--shard <i/n>", "make only the i-th of n slices, counted from 1")
    .option("--on <where>", "local or slurm (default: local)")
    .option("--partition <name>", "for sbatch")
    .option("--time <limit>", "for sbatch: of each task")
    .option("--mem <size>", "for sbatch: of each task")
    .option(
      "--sbatch <option>",
      "any other for sbatch, such as --sbatch=--account=lab; repeatable",
      add,
    )
    .option("--pack <n>", "runs in each Slurm task (default: a few minutes' worth)")
    .option("--detach", "submit to Slurm and leave; the same command picks the sweep up")
    .option("--cancel", "cancel this folder's Slurm jobs, and keep what they have stored")
    .addOption(new Option("--task", "what a Slurm task runs").hideHelp());
}

const valuesSchema = z.object({
  on: z.enum(["local", "slurm"]).default("local"),
  ...jobsSchema.shape,
  pack: z.int().min(1).optional(),
});

export interface Where extends z.output<typeof valuesSchema> {
  readonly shard: Shard;
  readonly sbatch: readonly string[];
}

const PASSED_ON = ["partition", "time", "mem"] as const;

/** We set these ourselves, or they would keep sbatch from telling us of the job. */
const RESERVED = /^--(array|job-name|output|wrap|wait|test-only|clusters?)(=|$)/;

export function whereOf(flags: SweepFlags): Where {
  const values = readSettings(valuesSchema, settingsOfFlags(valuesSchema, flags));
  const ofSlurm = [...PASSED_ON, "sbatch", "pack", "detach"].find((name) => name in flags);
  const ofLocal = ["shard", "jobs"].find((name) => name in flags);
  if (values.on === "local" && ofSlurm) throw new InputError(`--${ofSlurm} needs --on slurm`);
  if (values.on === "slurm" && ofLocal)
    throw new InputError(`--${ofLocal} is for a run on this computer, and not with --on slurm`);
  const { sbatch = [] } = flags;
  const stray = sbatch.find(
    (option) => !/^--[a-z][\w-]*(=.*)?$/s.test(option) || RESERVED.test(option),
  );
  if (stray !== undefined) {
    const why = RESERVED.test(stray)
      ? "the sweep needs that one for itself"
      : "each is one long option, as in --sbatch=--account=lab";
    throw new InputError(`--sbatch is ${quote(stray)}, but ${why}`);
  }
  const passed = PASSED_ON.flatMap((name) =>
    flags[name] === undefined ? [] : `--${name}=${flags[name]}`,
  );
  return {
    ...values,
    shard: flags.shard === undefined ? WHOLE : shardOf(flags.shard),
    sbatch: [...passed, ...sbatch],
  };
}

function shardOf(text: string): Shard {
  const [, index, count] = (/^\s*(\d{1,9})\s*\/\s*(\d{1,9})\s*$/.exec(text) ?? []).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new InputError(
    `--shard is ${quote(text)}, but must be I/N with I from 1 to N, such as 2/8`,
  );
}
