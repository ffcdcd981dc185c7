// Slurm's own commands. None goes through a shell, and none needs accounting.
import { execFile } from "node:child_process";
import { codeOf, InputError, messageOf, quote } from "../../../base/errors.js";

async function slurm(
  program: string,
  args: readonly string[],
  signal?: AbortSignal,
): Promise<string> {
  // A user's own defaults for these two would hide tasks, or change what is printed.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(SQUEUE_|SCANCEL_|SBATCH_WAIT$)/.test(name)),
  );
  // Only sbatch obeys SBATCH_CLUSTERS, and all four obey this one.
  if (env.SBATCH_CLUSTERS) env.SLURM_CLUSTERS = env.SBATCH_CLUSTERS;
  if (/,|^all$/i.test(env.SLURM_CLUSTERS ?? "")) {
    const variable = env.SBATCH_CLUSTERS ? "SBATCH_CLUSTERS" : "SLURM_CLUSTERS";
    throw new InputError(
      `${variable} is ${quote(env.SLURM_CLUSTERS)}, but a sweep runs on one cluster. Name that one`,
    );
  }
  return new Promise((resolve, reject) => {
    execFile(program, args, { env, signal, maxBuffer: 2 ** 28 }, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      const reason =
        codeOf(error) === "ENOENT"
          ? `--on slurm needs ${program}, which is not on the PATH. Start it on a login node, or use --shard`
          : `${program} failed: ${messageOf(stderr.trim() || error)}`;
      reject(new InputError(reason, { cause: error }));
    });
  });
}

/** The most tasks that one array may have, from what `scontrol show config` prints. */
export function arrayLimitIn(config: string): number {
  const [, size = "1001"] = /^MaxArraySize\s*=\s*(\d+)/m.exec(config) ?? [];
  const [, tasks = size] = /^SchedulerParameters\s*=.*\bmax_array_tasks=(\d+)/im.exec(config) ?? [];
  const limit = Math.min(Number(size), Number(tasks));
  if (limit === 0)
    throw new InputError("this cluster has job arrays turned off. Submit a job for each --shard");
  return limit;
}

export async function arrayLimit(signal: AbortSignal): Promise<number> {
  return arrayLimitIn(await slurm("scontrol", ["show", "config"], signal));
}

export interface Submission {
  readonly name: string;
  readonly tasks: number;
  readonly script: string;
  /** The user's own. */
  readonly options: readonly string[];
}

/** Gives the array's id. It is not interrupted, so that we always know whether there is one. */
export async function submit({ name, tasks, script, options }: Submission): Promise<string> {
  // The script redirects its own output, since Slurm would expand a % anywhere in that path.
  const ours = [`--job-name=${name}`, `--array=0-${tasks - 1}`, "--output=/dev/null", "--parsable"];
  const answer = await slurm("sbatch", [...options, ...ours, script]);
  const [, id] = /^(\d+)(;.*)?$/m.exec(answer) ?? [];
  if (id === undefined) throw new InputError(`sbatch gave no job id, but ${quote(answer)}`);
  return id;
}

/** Whether sbatch refused for MaxSubmitJobs or its like, against which each task of an array counts. */
export function isOverSubmitLimit(error: unknown): boolean {
  return (
    /SubmitJob|job submit limit/i.test(messageOf(error)) && !OTHER_LIMIT.test(messageOf(error))
  );
}

/** Slurm's general sentence mentions the submit limit whichever limit was met. The line before names it. */
const OTHER_LIMIT = /\b(Assoc|QOS)(?!\w*SubmitJob)\w+/;

export interface Task {
  readonly array: string;
  readonly index: number;
  readonly name: string;
  readonly state: string;
  /** Why it waits. */
  readonly reason: string;
}

/** In any other state, known to us or not, a task may still run. */
const ENDED = [
  "BOOT_FAIL",
  "CANCELLED",
  "COMPLETED",
  "DEADLINE",
  "FAILED",
  "NODE_FAIL",
  "OUT_OF_MEMORY",
  "PREEMPTED",
  "REVOKED",
  "TIMEOUT",
];

export function isLive({ state }: Task): boolean {
  return !ENDED.includes(state);
}

/** The user's tasks whose names start so, with those that have lately ended. */
export async function tasksNamed(prefix: string, signal: AbortSignal): Promise<Task[]> {
  const flags = [
    "--noheader",
    "--all",
    "--array",
    "--states=all",
    `--user=${process.getuid?.()}`,
    "--format=%F|%K|%T|%j|%r",
  ];
  return (await slurm("squeue", flags, signal)).split("\n").flatMap((line) => {
    const [array, index, state, name = "", reason] = line.trim().split("|");
    return name.startsWith(prefix) ? { array, index: Number(index), name, state, reason } : [];
  });
}

export async function cancel(arrays: readonly string[]): Promise<void> {
  if (arrays.length > 0) await slurm("scancel", arrays);
}
