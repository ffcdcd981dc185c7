import { existsSync } from "node:fs";
import { basename } from "node:path";
import type { Command } from "commander";
import { InputError } from "../../base/errors.js";
import { counted } from "../../base/settings/quantities.js";
import { forShell } from "../../base/text/shell.js";
import { runLocally } from "../../engine/local-sweep.js";
import { THREADS } from "../../engine/workers.js";
import { studySummary } from "../../output/summaries/sweep.js";
import { print, printJson, say, warn } from "../../output/terminal/output.js";
import { withProgressBar } from "../../output/terminal/progress-bar.js";
import type { Request } from "../../setup/request.js";
import type { StudyData } from "../../studies/page-data/study-data.js";
import { collect, prepareFolder, REPORT_FILE } from "../../studies/sweeps/collect.js";
import { describeSize, readSweep, sizeOf } from "../../studies/sweeps/definition.js";
import { Grid } from "../../studies/sweeps/grid.js";
import {
  countRuns,
  type Entry,
  entriesOf,
  missingRuns,
  type RunCounts,
  WHOLE,
} from "../../studies/sweeps/run-list.js";
import { readTask } from "../../studies/sweeps/slurm/batches.js";
import { Cluster, cancelSweep } from "../../studies/sweeps/slurm/cluster.js";
import { Store } from "../../studies/sweeps/store.js";
import { requestFrom } from "../options/flags.js";
import { pageOf } from "../options/report-page.js";
import { Status } from "../options/status.js";
import { runCountsText, showRuns } from "../sweep/dry-run.js";
import { type SweepFlags, type Where, whereOf, withSweepFlags } from "../sweep/flags.js";

const QUICKLY_PLANNED = 3000;

export function define(command: Command, signal: AbortSignal): void {
  withSweepFlags(command).action(async (file: string | undefined, flags: SweepFlags) => {
    const where = whereOf(flags);
    const { out } = flags;
    if (out === "" || (out === undefined && (!flags.dryRun || flags.cancel))) {
      throw new InputError("sweep needs --out, the folder for its results");
    }
    if (flags.cancel && flags.dryRun) throw new InputError("--cancel has no dry run");
    const store = new Store(out);
    if (flags.cancel) return cancel(store, flags, signal);
    if (file === undefined)
      throw new InputError(
        "sweep needs an experiment file, such as examples/sweep.yaml, or a folder of traces",
      );
    if (flags.task) {
      return runLocally(await readTask(file), store, {
        threads: Number(process.env.SLURM_CPUS_PER_TASK) || 1,
        isPart: true,
        signal,
      });
    }

    const given = await requestFrom(undefined, flags);
    const sweep = await readSweep(file, given, {
      traceDir: flags.traceDir,
      warn: (text) => warn([text]),
    });
    if (sizeOf(sweep) > QUICKLY_PLANNED) say(`Planning ${describeSize(sweep)}.`);
    const grid = await Grid.of(sweep, signal);
    const entries = (): AsyncIterable<Entry> => entriesOf(grid, store, where.shard);
    const runCounts = await countRuns(entries());
    if (flags.dryRun) return showRuns(grid, entries(), runCounts, flags.json === true);
    prepareFolder(store, [file, ...grid.files]);
    if (!flags.json || process.stderr.isTTY) say(runCountsText(runCounts));

    const cluster = await make(entries, runCounts, store, where, flags, signal);
    const study = await collect(grid, store);
    if (!study) return unfinished(entriesOf(grid, store, WHOLE), store, flags);
    const page = await pageOf([{ study }], {
      command: commandOf(file, given),
      signal,
      onWarnings: warn,
    });
    await store.write(REPORT_FILE, (write) => write(page));
    store.tidy();
    if (study.failed === 0) await cluster?.tidy();
    finished(study, store, flags);
  });
}

/** Makes the missing runs, or sees to it that Slurm does. */
function make(
  entries: () => AsyncIterable<Entry>,
  runCounts: RunCounts,
  store: Store,
  where: Where,
  { detach }: SweepFlags,
  signal: AbortSignal,
): Promise<Cluster | undefined> {
  return withProgressBar(async (show) => {
    let said = "";
    const onProgress = (cost: number, runs: number, tasks?: string): void => {
      const text = [`${runCounts.stored + runs} of ${runCounts.runs} runs`, tasks]
        .filter(Boolean)
        .join("; ");
      // Whoever follows a cluster from a script has no bar, and waits for hours.
      if (tasks !== undefined && !process.stderr.isTTY && text !== said) say(text);
      said = text;
      show({ fraction: Math.min(1, cost / runCounts.cost), text });
    };
    const missing = (): ReturnType<typeof missingRuns> => missingRuns(entries());
    if (where.on === "local") {
      if (runCounts.stored < runCounts.runs)
        await runLocally(missing(), store, {
          threads: where.jobs ?? THREADS,
          isPart: where.shard.count > 1,
          signal,
          onProgress,
        });
      return undefined;
    }
    const command = [process.execPath, process.argv[1]];
    const cluster = new Cluster(store, missing, {
      options: where.sbatch,
      pack: where.pack,
      detach,
      command,
      signal,
      say,
      onProgress,
    });
    await cluster.run().catch((error: unknown) => {
      if (signal.aborted)
        say("Slurm goes on. The same command picks the sweep up, and with --cancel ends it.");
      throw error;
    });
    return cluster;
  });
}

async function cancel({ folder }: Store, { json }: SweepFlags, signal: AbortSignal): Promise<void> {
  if (!existsSync(folder)) throw new InputError(`there is no sweep in ${folder}`);
  const cancelled = await cancelSweep(folder, signal);
  if (json) printJson({ format: "waykeeper-sweep-state", version: 1, cancelled });
  else print([`Cancelled ${counted(cancelled, "task")}. What they stored is kept.`]);
}

/** After a shard or a submission, when others' runs are still to come. */
async function unfinished(
  entries: AsyncIterable<Entry>,
  store: Store,
  { json, shard }: SweepFlags,
): Promise<void> {
  const state = { stored: 0, missing: 0, failed: 0 };
  for await (const { run, of, policy, alone } of entries) {
    const ending = store.endingOf(run.key);
    state[ending ? ("result" in ending ? "stored" : "failed") : "missing"]++;
    if (ending && "reason" in ending)
      say(`${policy ?? `${alone} alone`} failed on ${of.mix.name}: ${ending.reason}`);
  }
  if (state.failed > 0) process.exitCode = Status.Finding;
  const next = shard
    ? "The last shard to end writes the tables."
    : "The same command picks the sweep up.";
  if (json) printJson({ format: "waykeeper-sweep-state", version: 1, ...state });
  else
    print([
      `${counted(state.stored, "run")} stored, ${state.failed} failed and ${state.missing} to come. ${next}`,
    ]);
}

function finished(study: StudyData, { folder }: Store, { json }: SweepFlags): void {
  warn(study.warnings);
  if (json) printJson(study);
  else print(studySummary(study, folder));
  if (study.failed > 0) process.exitCode = Status.Finding;
}

/** Without what says where it ran, so that the page is the same wherever that was. */
function commandOf(
  file: string,
  { cores = [], policies = [], machine, settings, options }: Request,
): string {
  const flags = [
    ...cores.flatMap((core) =>
      "trace" in core
        ? ["--trace", core.trace]
        : "workload" in core
          ? ["--workload", core.workload]
          : [],
    ),
    ...policies.flatMap((policy) => ["--policy", String(policy)]),
    ...(typeof machine === "string" ? ["--machine", machine] : []),
    ...settings.flatMap(({ path, value }) => ["--set", `${path}=${value}`]),
    ...options.flatMap(({ path, value }) =>
      value === true ? `--${path}` : [`--${path}`, String(value)],
    ),
  ];
  return ["waykeeper", "sweep", basename(file), ...flags, "--out", "DIR"].map(forShell).join(" ");
}
