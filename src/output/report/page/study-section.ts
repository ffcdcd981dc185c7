import {
  BY_CLASS,
  caseText,
  type Estimate,
  type Standing,
  type StudyData,
  type View,
  worstMixOf,
} from "../../../studies/page-data/study-data.js";
import { type Column, facts, html, table } from "./dom.js";
import { mixCharts, trendChart } from "./mix-charts.js";
import { change, fixed } from "./numbers.js";
import { tablePanel } from "./panel.js";
import { meanRegret } from "./regret.js";
import { rankingPanel } from "./study-charts.js";

/** A whole sweep: its ranking, what failed, and the same by mix, class and setting. */
export function studySection(study: StudyData, isFirst: boolean): HTMLElement {
  const { baseline, mixes, ranking, views, seeds, machine, warnings } = study;
  const rivals = ranking.filter(({ policy, speedup }) => policy !== baseline && speedup);
  const refused = ranking.filter(({ inapplicable }) => inapplicable !== null);
  const counted = (count: number, one: string, many: string): string =>
    `${count} ${count === 1 ? one : many}`;
  return html(
    isFirst ? "header" : "section",
    { class: "study" },
    isFirst && html("p", { class: "brand" }, "waykeeper"),
    html(isFirst ? "h1" : "h2", {}, headline(study)),
    html(
      "p",
      { class: "lead" },
      `${counted(ranking.length, "policy", "policies")} on ${counted(mixes.length, "mix", "mixes")}, with ${counted(seeds.length, "seed", "seeds")}`,
    ),
    ...failureList(study),
    tablePanel("Policies", "ranking", rankingTable(study)),
    html(
      "p",
      { class: "small" },
      `Each change is against ${baseline}: the geometric mean over each mix's settings and seeds, and then over the mixes. ` +
        "The interval is Student's, at 95%, with a mix as one sample. Fairness is the least speedup of a core over the greatest. Ways moved are those of all levels. " +
        "A mean over fewer than all mixes does not compare with the others, and a dash means that a result is missing.",
    ),
    ...warnings.map((warning) => html("p", { class: "small" }, `Warning: ${warning}`)),
    ...(rivals.length > 0
      ? [
          rankingPanel(study, rivals),
          html("h2", {}, "By mix"),
          mixCharts(study, rivals),
          mixTable(study, rivals),
        ]
      : []),
    ...meanRegret(study),
    ...views.flatMap((view) => viewOf(study, view)),
    refused.length > 0 && html("h2", {}, "Where a policy does not apply"),
    refused.length > 0 &&
      facts(refused.map(({ policy, inapplicable }) => [policy, inapplicable ?? ""])),
    html("h2", {}, "Mixes"),
    html(
      "div",
      { class: "pair" },
      facts(mixes.map(({ name, programs }) => [name, programs.join(", ")])),
      html("div", {}, html("h3", {}, "The machine of the first run"), facts(machine)),
    ),
  );
}

function headline({ ranking: [best], baseline, mixes }: StudyData): string {
  if (best.mixes < mixes.length) return "No policy has a result on every mix";
  const gain = change(best.speedup?.mean);
  if (!gain.startsWith("+") || gain === "+0.0%")
    return `No policy beats ${baseline} in weighted speedup`;
  const doubt = (best.speedup?.low ?? 1) < 1 ? ", though its interval includes no gain" : "";
  return `${best.policy} leads, with ${gain.slice(1)} more weighted speedup than ${baseline}${doubt}`;
}

function failureList({ failed, failures }: StudyData): HTMLElement[] {
  if (failed === 0) return [];
  const more =
    failed > failures.length
      ? ` The first ${failures.length} are here, and all are in results.csv.`
      : "";
  const list = facts(
    failures.map((failure) => [`${failure.policy} on ${caseText(failure)}`, failure.reason]),
  );
  return [
    html(
      "details",
      { class: "finding", open: failed <= 10 && "" },
      html("summary", {}, `${failed} failed.${more}`),
      list,
    ),
  ];
}

function rankingTable(study: StudyData): HTMLElement {
  const { ranking, baseline, mixes } = study;
  const against = (
    title: string,
    of: (standing: Standing) => number | null | undefined,
  ): Column<Standing> => ({
    title,
    cell: (standing) => standing.policy !== baseline && change(of(standing)),
  });
  const interval = (estimate: Estimate | null): string =>
    typeof estimate?.low === "number" ? `${change(estimate.low)} to ${change(estimate.high)}` : "";
  return table(
    [
      { title: "Policy", cell: ({ policy }) => policy },
      { title: "Mixes", cell: (standing) => `${standing.mixes} of ${mixes.length}` },
      { title: "Failed", cell: ({ failed }) => failed > 0 && String(failed) },
      against("Weighted speedup", ({ speedup }) => speedup?.mean),
      {
        title: "95% interval",
        cell: ({ policy, speedup }) => policy !== baseline && interval(speedup),
      },
      against("Worst mix", (standing) => worstMixOf(standing, study)?.ratio),
      {
        title: "Which is",
        cell: (standing) =>
          standing.policy !== baseline && mixName(study, worstMixOf(standing, study)?.name),
      },
      against("Fairness", ({ fairness }) => fairness?.mean),
      against("Energy", ({ energy }) => energy?.mean),
      {
        title: "Epochs with a change",
        cell: ({ reconfigurations }) =>
          reconfigurations !== null && `${fixed(100 * reconfigurations, 0)}%`,
      },
      { title: "Ways moved an epoch", cell: ({ waysMoved }) => fixed(waysMoved, 2) },
    ],
    ranking.filter((standing) => standing.mixes > 0 || standing.inapplicable === null),
  );
}

/** A change of this much gets the full tint. */
const STRONG = 0.25;

function tinted(ratio: number | null): HTMLElement | undefined {
  if (ratio === null) return undefined;
  const strength = Math.round(45 * Math.min(1, Math.abs(ratio - 1) / STRONG));
  const style = `background:color-mix(in srgb, var(--${ratio < 1 ? "loss" : "accent"}) ${strength}%, transparent)`;
  return html("span", { class: "tint", style }, change(ratio));
}

function mixName({ mixes }: StudyData, name: string | undefined): HTMLElement | undefined {
  const mix = mixes.find((each) => each.name === name);
  return mix && html("span", { class: "mix", title: mix.programs.join(", ") }, mix.name);
}

function mixTable(study: StudyData, rivals: readonly Standing[]): HTMLElement {
  const { mixes, baseline } = study;
  // A drawn mix has a number for a name, which does not say what is in it.
  const areNamed = mixes.every(({ name, programs }) => programs.every((own) => name.includes(own)));
  const programsOf = (mix: number): HTMLElement | false =>
    !areNamed && html("span", { class: "mix" }, mixes[mix].programs.join(", "));
  const columns: Column<number>[] = [
    { title: "Mix", cell: (mix) => mixName(study, mixes[mix].name) },
    { title: "Programs", cell: programsOf },
    ...rivals.map(({ policy, byMix }) => ({
      title: policy,
      cell: (mix: number) => tinted(byMix[mix]),
    })),
  ];
  return tablePanel(
    `Weighted speedup over ${baseline}`,
    "mixes",
    table(columns, [...mixes.keys()]),
  );
}

function viewOf(study: StudyData, { by, columns, rows }: View): HTMLElement[] {
  const { ranking, baseline, trends } = study;
  const shown = [...ranking.keys()].filter(
    (i) => ranking[i].policy !== baseline && rows[i].some((ratio) => ratio !== null),
  );
  if (shown.length === 0) return [];
  const heading = html("h2", {}, by === BY_CLASS ? "By workload class" : `By ${by}`);
  const trend = trends?.find((each) => each.by === by);
  const chart = trend ? [trendChart(study, trend)] : [];
  // The ranking has a row for each value of a policy's own parameter.
  if (trend && by.startsWith("policy.")) return [heading, ...chart];
  const what = by === BY_CLASS ? "The speed of the programs of each class" : "Weighted speedup";
  return [
    heading,
    ...chart,
    tablePanel(
      `${what}, against ${baseline}`,
      `by-${by}`,
      table<number>(
        [
          { title: "Policy", cell: (i) => ranking[i].policy },
          ...columns.map((title, column) => ({
            title,
            cell: (i: number) => tinted(rows[i][column]),
          })),
        ],
        shown,
      ),
    ),
  ];
}
