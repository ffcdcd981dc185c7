import { join } from "node:path";
import { counted, formatChange } from "../../base/settings/quantities.js";
import {
  caseText,
  type Estimate,
  type Standing,
  type StudyData,
  worstMixOf,
} from "../../studies/page-data/study-data.js";
import {
  CORES_FILE,
  REGRET_FILE,
  REPORT_FILE,
  RESULTS_FILE,
} from "../../studies/sweeps/collect.js";
import { bold, dim, printable } from "../terminal/output.js";
import { table } from "../terminal/table.js";
import { regretLines } from "./regret.js";

const MOST_FAILURES_SHOWN = 20;

function change(ratio: number | null | undefined): string {
  return typeof ratio === "number" ? formatChange(ratio) : "–";
}

function interval(estimate: Estimate | null): string {
  return typeof estimate?.low === "number"
    ? `${change(estimate.low)} to ${change(estimate.high)}`
    : "";
}

export function studySummary(study: StudyData, folder: string): string[] {
  const { baseline, mixes, ranking, failed, failures } = study;
  const ran = ranking.filter((standing) => standing.mixes > 0 || standing.failed > 0);
  const unused = ranking.filter(
    (standing) => !ran.includes(standing) && standing.inapplicable !== null,
  );
  const isPartial = ran.some((standing) => standing.mixes < mixes.length);
  const regrets = ranking.flatMap(({ policy, regret }) =>
    regret ? { policy, total: regret.total, regret } : [],
  );
  const files = [
    RESULTS_FILE,
    CORES_FILE,
    ...(regrets.length > 0 ? [REGRET_FILE] : []),
    REPORT_FILE,
  ];
  const shown = failures.slice(0, MOST_FAILURES_SHOWN);
  return [
    `${bold("Ranking")}  ${dim(`against ${baseline}, by the geometric mean of weighted speedup over the mixes`)}`,
    ...table<Standing>(
      [
        { title: "policy", alignLeft: true, cell: ({ policy }) => policy },
        { title: "mixes", cell: (standing) => `${standing.mixes} of ${mixes.length}` },
        {
          title: "failed",
          cell: (standing) => (standing.failed > 0 ? String(standing.failed) : ""),
        },
        { title: "speedup", cell: ({ speedup }) => change(speedup?.mean) },
        {
          title: "95% interval",
          cell: ({ speedup, policy }) => (policy === baseline ? "" : interval(speedup)),
        },
        { title: "worst mix", cell: (standing) => change(worstMixOf(standing, study)?.ratio) },
        {
          title: "which is",
          alignLeft: true,
          cell: (standing) =>
            standing.policy === baseline || mixes.length === 1
              ? ""
              : (worstMixOf(standing, study)?.name ?? ""),
        },
        { title: "fairness", cell: ({ fairness }) => change(fairness?.mean) },
        { title: "energy", cell: ({ energy }) => change(energy?.mean) },
        {
          title: "epochs changed",
          cell: ({ reconfigurations }) =>
            reconfigurations === null ? "–" : `${Math.round(100 * reconfigurations)}%`,
        },
        { title: "ways moved an epoch", cell: ({ waysMoved }) => waysMoved?.toFixed(2) ?? "–" },
      ],
      ranking.filter((standing) => !unused.includes(standing)),
    ),
    ...(isPartial ? ["A mean over fewer than all mixes does not compare with the others."] : []),
    ...(unused.length > 0
      ? [printable(`These apply to no mix: ${unused.map(({ policy }) => policy).join(", ")}.`)]
      : []),
    ...regretLines(regrets, "hindsight, as a mean over all cases"),
    ...(failed > 0 ? ["", bold(`${counted(failed, "failure")}`)] : []),
    ...shown.map((failure) =>
      printable(`  ${failure.policy} on ${caseText(failure)}: ${failure.reason}`),
    ),
    ...(failed > shown.length ? [`  ${RESULTS_FILE} has the other ${failed - shown.length}.`] : []),
    "",
    printable(`Wrote ${files.map((name) => join(folder, name)).join(", ")}`),
  ];
}
