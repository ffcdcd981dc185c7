import {
  formatChange,
  formatClock,
  formatRoughSize,
  formatSi,
  grouped,
} from "../../base/settings/quantities.js";
import { programsRunBy, type Result } from "../../runs/result.js";
import { nameOf } from "../../setup/policies/names.js";
import type { Regrets } from "../../studies/compare/compare.js";
import { type Comparison, type Entry, llcMissesOf } from "../../studies/compare/compare.js";
import { speedsOf, standingsOf } from "../../studies/metrics/alone.js";
import type { Metrics } from "../../studies/metrics/metrics.js";
import { speedupsIn } from "../../studies/metrics/metrics.js";
import { bold, dim } from "../terminal/output.js";
import { type Column, table } from "../terminal/table.js";
import { cpiStackLines } from "./cpi.js";
import { coherenceLines, prefetchLines } from "./event.js";
import { knobLines } from "./knobs.js";
import { settingLines } from "./power.js";
import { points, regretLines } from "./regret.js";
import { coreTable, machineLines, noteLines, policyLine, type Row } from "./run.js";
import { serviceLines } from "./service.js";

export function comparisonSummary({ entries, baseline, alone, leftOut }: Comparison): string[] {
  const ofAlone: Column<Row> = {
    title: "of alone",
    cell: ({ program, instructions, seconds }) => {
      if (program === undefined || !seconds) return "";
      const [own] = alone[program].cores;
      return `${((100 * own.seconds * instructions) / own.instructions / seconds).toFixed(1)}%`;
    },
  };
  const speedupsOf = ({ job, result }: Entry): number[] =>
    speedupsIn(standingsOf(job, [result], speedsOf(job, alone)));
  return [
    ...machineLines(baseline.job),
    ...entries.flatMap((entry) => [
      "",
      policyLine(entry.job, entry.result),
      ...coreTable(entry.job, entry, [ofAlone]),
      ...prefetchLines(entry.result),
      ...coherenceLines(entry.result),
      ...serviceLines(entry.result, speedupsOf(entry)),
      ...settingLines(entry.job, entry),
      ...knobLines(entry.job, entry),
    ]),
    ...cpiStackLines(
      entries.flatMap(({ job, result }) =>
        result.cores
          .flatMap(programsRunBy)
          .map((core) => ({ ...core, policy: nameOf(result.policy, job.parameters) })),
      ),
    ),
    "",
    `${bold("Metrics")}  ${dim("against each program alone; lower is better for the last two")}`,
    ...metricsTable(entries, baseline),
    ...regretTable(entries),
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
      title: `vs ${nameOf(baseline.result.policy, baseline.job.parameters)}`,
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
      regretColumn("harmonicRegret"),
      metric("ANTT", "antt"),
      metric("max slowdown", "maxSlowdown"),
      ...boundColumns(entries),
    ],
    entries,
  );
}

function regretTable(entries: readonly Entry[]): string[] {
  const yardstick = entries.find((entry) => entry.yardstick);
  const rows = entries.flatMap(({ job, result, metrics: { regret: total = 0 }, regret }) =>
    regret ? { policy: nameOf(result.policy, job.parameters), total, regret } : [],
  );
  return yardstick
    ? regretLines(rows, `hindsight at epochs of ${formatClock(yardstick.job.clock)}`)
    : [];
}

/** It is empty, and so left out, unless a `hindsight` with that objective is among the policies. */
function regretColumn(key: keyof Regrets): Column<Entry> {
  return {
    title: "regret",
    cell: ({ metrics: { [key]: share } }) => (share === undefined ? "" : points(share)),
  };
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
      regretColumn("energyRegret"),
      ...energy("cache energy", ({ cacheJoules }) => cacheJoules, "J"),
      ...energy("EDP", ({ edp }) => edp, "Js"),
      { title: "active LLC", cell: ({ result }) => formatRoughSize(result.activeBytes.llc ?? 0) },
      { title: "MHz", cell: ({ result }) => result.mhz.toFixed(0) },
    ],
    entries,
  );
}
