import type { Command } from "commander";
import {
  BASELINE,
  type Comparison,
  compare,
  DEFAULT_POLICIES,
  type Entry,
} from "../../experiments/compare.js";
import type { Metrics } from "../../experiments/metrics.js";
import { type ExperimentFlags, requestFrom, withExperimentFlags } from "../flags.js";
import { runOnPool } from "../pool.js";
import { coreTable, machineLines, noteLines, policyLine, type Row } from "../summary.js";
import { bold, dim, print, printJson } from "../terminal/output.js";
import { withProgressBar } from "../terminal/progress-bar.js";
import { type Column, table } from "../terminal/table.js";

export function define(command: Command, signal: AbortSignal): void {
  const policyHelp = `repeated or comma-separated (default: ${DEFAULT_POLICIES.join(",")})`;
  withExperimentFlags(command, policyHelp).action(
    async (file: string | undefined, flags: ExperimentFlags) => {
      const request = await requestFrom(file, flags);
      if (request.log !== undefined) {
        process.stderr.write("waykeeper: compare writes no log; use run for that\n");
      }
      const comparison = await withProgressBar((onProgress) =>
        compare(request, (jobs) => runOnPool(jobs, signal, onProgress)),
      );
      if (flags.json) printJson(toJson(comparison));
      else print(summary(comparison));
    },
  );
}

function toJson({ entries, alone }: Comparison): object {
  return {
    format: "waykeeper-comparison",
    version: 1,
    results: entries.map(({ result, metrics }) => ({ ...result, metrics })),
    alone: alone.map(({ cores }) => cores[0]),
  };
}

function summary({ entries, alone }: Comparison): string[] {
  const ofAlone: Column<Row> = {
    title: "of alone",
    cell: ({ core, ipc }) =>
      core === undefined ? "" : `${((100 * ipc) / alone[core].cores[0].ipc).toFixed(1)}%`,
  };
  const baseline = entries.find(({ result }) => result.policy === BASELINE) ?? entries[0];
  return [
    ...machineLines(baseline.job),
    ...entries.flatMap((entry) => [
      "",
      policyLine(entry.job, entry.result),
      ...coreTable(entry.job, entry, [ofAlone]),
    ]),
    "",
    `${bold("Metrics")}  ${dim("against each program alone; lower is better for the last two")}`,
    ...metricsTable(entries, baseline),
    ...noteLines(entries.map(({ result }) => result)),
  ];
}

function metricsTable(entries: readonly Entry[], baseline: Entry): string[] {
  const metric = (title: string, key: keyof Metrics): Column<Entry> => ({
    title,
    cell: ({ metrics }) => metrics[key].toFixed(3),
  });
  const gain = (entry: Entry): string => {
    const ratio = entry.metrics.weightedSpeedup / baseline.metrics.weightedSpeedup;
    // Rounded first, so that a tiny loss does not show as -0.0%.
    const percent = Math.round(1000 * (ratio - 1)) / 10;
    return entry === baseline ? "" : `${percent >= 0 ? "+" : ""}${percent.toFixed(1)}%`;
  };
  return table(
    [
      { title: "policy", alignLeft: true, cell: ({ result }) => result.policy },
      metric("weighted speedup", "weightedSpeedup"),
      { title: `vs ${baseline.result.policy}`, cell: gain },
      metric("throughput", "throughput"),
      metric("harmonic speedup", "harmonicSpeedup"),
      metric("ANTT", "antt"),
      metric("max slowdown", "maxSlowdown"),
    ],
    entries,
  );
}
