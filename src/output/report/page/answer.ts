import type { ReportData, RunData } from "../../../studies/page-data/data.js";
import { coreKeys, coreName } from "./core-keys.js";
import { type Column, html, table } from "./dom.js";
import { change, fixed, over, whole, withUnit } from "./numbers.js";
import { tablePanel } from "./panel.js";
import { gainsPanel, powerPanel } from "./ranking-charts.js";

/** The head of the page: which policy did best, and at what cost. */
export function answer(data: ReportData): HTMLElement {
  const { runs, hasAlone } = data;
  const baseline = runs.find(({ name }) => name === data.baseline);
  const rivals = runs.filter((run) => run !== baseline);
  const isContest = baseline && rivals.length > 0;
  const reference = hasAlone ? "each program running alone" : `its speed under ${baseline?.name}`;
  return html(
    "header",
    {},
    html("p", { class: "brand" }, "waykeeper"),
    html(
      "h1",
      {},
      isContest ? headline(rivals[0], baseline) : runs.map(({ name }) => name).join(", "),
    ),
    html(
      "p",
      { class: "lead" },
      isContest ? mixText(baseline.cores) : runs.length === 1 && runs[0].summary,
    ),
    ...runs.map(
      ({ name, finding }) =>
        finding && html("p", { class: "finding" }, runs.length > 1 && `${name}: `, finding),
    ),
    tablePanel(
      isContest ? "Ranking" : "Totals",
      "ranking",
      table(rankingColumns(runs, isContest ? baseline : undefined), runs),
    ),
    baseline &&
      html(
        "p",
        { class: "small" },
        `A core's speedup is against ${reference}, and the weighted speedup is their sum. Fairness is the least speedup over the greatest.`,
      ),
    ...data.notes.map((note) => html("p", { class: "small" }, note)),
    isContest && coreKeys(baseline.cores),
    isContest &&
      html(
        "div",
        { class: "pair" },
        gainsPanel(rivals, baseline),
        runs.every(({ figures }) => figures.watts) && powerPanel(runs, baseline),
      ),
    !isContest && runs.length === 1 && runs[0].cores.length > 0 && coreTable(runs[0]),
  );
}

function headline(best: RunData, baseline: RunData): string {
  const gain = change(over(best.figures.weightedSpeedup, baseline.figures.weightedSpeedup));
  return gain.startsWith("+") && gain !== "+0.0%"
    ? `${best.name} leads, with ${gain.slice(1)} more weighted speedup than ${baseline.name}`
    : `No policy beats ${baseline.name} in weighted speedup`;
}

function mixText(cores: readonly string[]): string {
  const named = cores.length > 6 ? [...cores.slice(0, 5), `${cores.length - 5} more`] : cores;
  return `${cores.length} core${cores.length === 1 ? "" : "s"}: ${named.join(", ")}`;
}

function rankingColumns(
  runs: readonly RunData[],
  baseline: RunData | undefined,
): Column<RunData>[] {
  type Key = "weightedSpeedup" | "joules";
  const ratioOf = (run: RunData, key: Key): number | undefined =>
    run === baseline ? undefined : over(run.figures[key], baseline?.figures[key]);
  const against = (key: Key): Column<RunData> => ({
    title: `vs ${baseline?.name}`,
    cell: (run) => change(ratioOf(run, key)),
  });
  const widest = Math.max(
    ...runs.map((run) => Math.abs((ratioOf(run, "weightedSpeedup") ?? 1) - 1)),
    1e-3,
  );
  const bar = (run: RunData): HTMLElement | undefined => {
    const ratio = ratioOf(run, "weightedSpeedup");
    if (ratio === undefined) return undefined;
    const length = html("i", {
      class: ratio < 1 ? "loss" : "gain",
      style: `width:${(100 * Math.abs(ratio - 1)) / widest}%`,
    });
    return html("span", { class: "bar" }, html("b", {}, change(ratio)), html("span", {}, length));
  };
  const metered = runs.filter(({ figures }) => figures.joules !== undefined);
  const isOfMemory = metered.every(({ figures }) => figures.isMemoryOnly);
  const meter = (title: string, key: "joules" | "watts", unit: string): Column<RunData> => ({
    title: isOfMemory ? `Memory ${title.toLowerCase()}` : title,
    cell: ({ figures }) =>
      withUnit(figures[key], unit) + (figures.isMemoryOnly && !isOfMemory ? ", memory only" : ""),
  });
  const movedIn = (level: string, { figures }: RunData): number | undefined =>
    figures.waysMovedByLevel?.[level];
  const levels = ["L1I", "L1D", "L2", "LLC"].filter(
    (level) => level === "LLC" || runs.some((run) => movedIn(level, run)),
  );
  return [
    {
      title: runs[0].machine.length > 0 ? "Policy" : "Log",
      cell: (run) => html("a", { href: `#run${runs.indexOf(run)}`, title: run.about }, run.name),
    },
    { title: "Weighted speedup", cell: ({ figures }) => fixed(figures.weightedSpeedup, 3) },
    { title: `vs ${baseline?.name}`, cell: bar },
    { title: "Fairness", cell: ({ figures }) => fixed(figures.fairness, 2) },
    meter("Energy", "joules", "J"),
    against("joules"),
    meter("Power", "watts", "W"),
    { title: "Reconfigurations", cell: ({ figures }) => whole(figures.reconfigurations) },
    ...levels.map((level) => ({
      title: `${level} ways moved`,
      cell: (run: RunData) => whole(movedIn(level, run)),
    })),
  ];
}

function coreTable({ cores, figures }: RunData): HTMLElement {
  return table(
    [
      { title: "Core", cell: (core) => coreName(cores, core) },
      { title: "IPC", cell: (core) => fixed(figures.cores[core].ipc, 3) },
      { title: "LLC MPKI", cell: (core) => fixed(figures.cores[core].mpki, 2) },
    ],
    [...cores.keys()],
  );
}
