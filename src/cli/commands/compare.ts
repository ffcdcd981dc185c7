import type { Command } from "commander";
import {
  formatChange,
  formatRoughSize,
  formatSi,
  grouped,
} from "../../base/settings/quantities.js";
import { onPool } from "../../engine/pool.js";
import { cpiStackLines } from "../../output/summaries/cpi.js";
import { prefetchLines } from "../../output/summaries/event.js";
import { settingLines } from "../../output/summaries/power.js";
import {
  coreTable,
  machineLines,
  noteLines,
  policyLine,
  type Row,
  warnOf,
} from "../../output/summaries/run.js";
import { serviceLines } from "../../output/summaries/service.js";
import { bold, dim, print, printJson, warn } from "../../output/terminal/output.js";
import { type Column, table } from "../../output/terminal/table.js";
import type { Result } from "../../runs/result.js";
import { filesRead } from "../../runs/run.js";
import type { Job } from "../../setup/job.js";
import { withOpenTraces } from "../../setup/open-traces.js";
import { nameOf } from "../../setup/policies/names.js";
import type { Request } from "../../setup/request.js";
import {
  BASELINE,
  type Comparison,
  compare,
  DEFAULT_POLICIES,
  type Entry,
  llcMissesOf,
  speedsOf,
} from "../../studies/compare/compare.js";
import type { Metrics } from "../../studies/compare/metrics.js";
import {
  EPOCHS_FLAG,
  type ExperimentFlags,
  JOBS_FLAG,
  jobsOf,
  requestFrom,
  withExperimentFlags,
} from "../options/flags.js";
import { checkPagePath, withTemporaryLogs, writePage } from "../options/report-page.js";

export function define(command: Command, signal: AbortSignal): void {
  const policyHelp = `repeated or comma-separated (default: ${DEFAULT_POLICIES.join(",")})`;
  withExperimentFlags(command, policyHelp)
    .option(...EPOCHS_FLAG)
    .option(...JOBS_FLAG)
    .option("--report <file>", "also draw the policies over time, in one HTML page")
    .action(async (file: string | undefined, flags: ExperimentFlags & { report?: string }) => {
      const request = await requestFrom(file, flags);
      const threads = jobsOf(flags);
      if (request.log !== undefined) {
        process.stderr.write("waykeeper: compare writes no log; use run for that\n");
      }
      const comparison = await withOpenTraces(request, { runs: "several", signal }, (opened) =>
        flags.report === undefined
          ? onPool(signal, (execute) => compare(opened, execute), { threads })
          : compareWithReport(opened, flags.report, signal, threads),
      );
      warnOf(comparison.entries.map(({ result }) => result));
      if (flags.json) printJson(toJson(comparison));
      else print(summary(comparison));
    });
}

function compareWithReport(
  request: Request,
  page: string,
  signal: AbortSignal,
  threads?: number,
): Promise<Comparison> {
  return withTemporaryLogs(async (nextLog) => {
    const withLog = (job: Job): Job => {
      checkPagePath(page, filesRead(request, job));
      return { ...job, log: nextLog() };
    };
    const comparison = await onPool(signal, (execute) => compare(request, execute, withLog), {
      threads,
    });
    const sources = comparison.entries.flatMap(({ job: { log } }) => (log ? { log } : []));
    const alone = comparison.alone.map(({ cores: [core] }) => core.instructions / core.seconds);
    await writePage(page, sources, { alone, signal, onWarnings: warn });
    return comparison;
  });
}

function toJson({ entries, alone }: Comparison): object {
  return {
    format: "waykeeper-comparison",
    version: 1,
    names: entries.map(({ job, result }) => nameOf(result.policy, job.parameters)),
    results: entries.map(({ result, metrics }) => ({ ...result, metrics })),
    alone: alone.map(({ cores }) => cores[0]),
  };
}

function summary({ entries, alone, leftOut }: Comparison): string[] {
  const ofAlone: Column<Row> = {
    title: "of alone",
    cell: ({ core, instructions, seconds }) => {
      if (core === undefined || !seconds) return "";
      const [own] = alone[core].cores;
      return `${((100 * own.seconds * instructions) / own.instructions / seconds).toFixed(1)}%`;
    },
  };
  const speedupsOf = ({ job, result }: Entry): number[] =>
    speedsOf(job, alone).map((own, core) => speedsOf(job, [result])[core] / own);
  const baseline = entries.find(({ result }) => result.policy === BASELINE) ?? entries[0];
  return [
    ...machineLines(baseline.job),
    ...entries.flatMap((entry) => [
      "",
      policyLine(entry.job, entry.result),
      ...coreTable(entry.job, entry, [ofAlone]),
      ...prefetchLines(entry.result),
      ...serviceLines(entry.result, speedupsOf(entry)),
      ...settingLines(entry.job, entry),
    ]),
    ...cpiStackLines(
      entries.flatMap(({ job, result }) =>
        result.cores.map((core) => ({ ...core, policy: nameOf(result.policy, job.parameters) })),
      ),
    ),
    "",
    `${bold("Metrics")}  ${dim("against each program alone; lower is better for the last two")}`,
    ...metricsTable(entries, baseline),
    "",
    `${bold("Power")}  ${dim("with all cores running; the energy is that of the measured instructions")}`,
    ...powerTable(entries, baseline),
    ...noteLines([...entries.map(({ result }) => result), { notes: leftOut ? [leftOut] : [] }]),
  ];
}

const POLICY_COLUMN: Column<Entry> = {
  title: "policy",
  alignLeft: true,
  cell: ({ job, result }) => nameOf(result.policy, job.parameters),
};

/** A figure, and beside it the change from the baseline. */
function against(
  baseline: Entry,
  title: string,
  figure: (entry: Entry) => number,
  format: (value: number) => string,
): Column<Entry>[] {
  return [
    { title, cell: (entry) => format(figure(entry)) },
    {
      title: `vs ${baseline.result.policy}`,
      cell: (entry) => (entry === baseline ? "" : formatChange(figure(entry) / figure(baseline))),
    },
  ];
}

function metricsTable(entries: readonly Entry[], baseline: Entry): string[] {
  const threePlaces = (value: number): string => value.toFixed(3);
  const metric = (title: string, key: keyof Metrics): Column<Entry> => ({
    title,
    cell: ({ metrics }) => threePlaces(metrics[key]),
  });
  return table(
    [
      POLICY_COLUMN,
      ...against(baseline, "weighted speedup", (e) => e.metrics.weightedSpeedup, threePlaces),
      metric("throughput", "throughput"),
      metric("harmonic speedup", "harmonicSpeedup"),
      metric("ANTT", "antt"),
      metric("max slowdown", "maxSlowdown"),
      ...boundColumns(entries),
    ],
    entries,
  );
}

/** They are left out where no bound is among the policies. */
function boundColumns(entries: readonly Entry[]): Column<Entry>[] {
  if (!entries.some(({ metrics }) => metrics.shareOfBound !== undefined)) return [];
  return [
    { title: "LLC misses", cell: ({ result }) => grouped(llcMissesOf(result)) },
    {
      title: "of possible gain",
      cell: ({ metrics: { shareOfBound: share } }) =>
        typeof share === "number" ? `${(100 * share).toFixed(1)}%` : "–",
    },
  ];
}

function powerTable(entries: readonly Entry[], baseline: Entry): string[] {
  const energy = (
    title: string,
    of: (energy: Result["energy"]) => number,
    unit: string,
  ): Column<Entry>[] =>
    against(
      baseline,
      title,
      ({ result }) => of(result.energy),
      (value) => formatSi(value, unit),
    );
  return table(
    [
      POLICY_COLUMN,
      ...energy("power", ({ running }) => running.watts, "W"),
      ...energy("energy", ({ joules }) => joules, "J"),
      ...energy("cache energy", ({ cacheJoules }) => cacheJoules, "J"),
      ...energy("EDP", ({ edp }) => edp, "Js"),
      { title: "active LLC", cell: ({ result }) => formatRoughSize(result.activeBytes.llc ?? 0) },
      { title: "MHz", cell: ({ result }) => result.mhz.toFixed(0) },
    ],
    entries,
  );
}
