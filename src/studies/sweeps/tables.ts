import { toDigits } from "../../base/settings/quantities.js";
import { type Cell as CsvCell, csvRow } from "../../base/text/text-cell.js";
import { CAUSES } from "../page-data/regret.js";
import type { Sweep } from "./definition.js";
import type { Case } from "./grid.js";
import type { CaseRegret } from "./regret.js";
import { REGRET_STEPS } from "./regret.js";
import type { CoreScore, Score, Verdict } from "./scores.js";

const DIGITS = 10;

const FIGURES: Readonly<Record<string, (score: Score, baseline?: Score) => number | undefined>> = {
  weighted_speedup: (score) => score.weightedSpeedup,
  vs_baseline: (score, baseline) => baseline && score.weightedSpeedup / baseline.weightedSpeedup,
  throughput: (score) => score.throughput,
  harmonic_speedup: (score) => score.harmonicSpeedup,
  antt: (score) => score.antt,
  max_slowdown: (score) => score.maxSlowdown,
  fairness: (score) => score.fairness,
  llc_mpki: (score) => score.llcMpki,
  nj_per_instruction: (score) => score.nanojoules,
  cache_nj_per_instruction: (score) => score.cacheNanojoules,
  watts: (score) => score.watts,
  epochs: (score) => score.epochs,
  reconfigurations_per_epoch: (score) => score.reconfigurations,
  ways_moved_per_epoch: (score) => score.waysMoved,
};

const CORE_FIGURES: Readonly<Record<string, (core: CoreScore) => number>> = {
  ipc: (core) => core.ipc,
  ipc_alone: (core) => core.ipcAlone,
  speedup: (core) => core.ipc / core.ipcAlone,
  llc_mpki: (core) => core.llcMpki,
  restarts: (core) => core.restarts,
};

function rounded(value: number | undefined): CsvCell {
  return value && toDigits(value, DIGITS);
}

export function scoreIn(verdict: Verdict): Score | undefined {
  return verdict.status === "ok" ? verdict.score : undefined;
}

const REGRET_FIGURES: Readonly<Record<string, (regret: CaseRegret) => number | null>> = {
  regret: ({ total }) => total,
  ...Object.fromEntries(CAUSES.map((cause) => [cause, (regret: CaseRegret) => regret[cause]])),
  median_reaction: ({ medianReaction }) => medianReaction,
  worst_reaction: ({ worstReaction }) => worstReaction,
  unprompted_moves: ({ unpromptedMoves }) => unpromptedMoves,
  ...Object.fromEntries(
    Array.from({ length: REGRET_STEPS }, (_, step) => [
      `regret_at_${(100 * (step + 1)) / REGRET_STEPS}`,
      ({ overTime }: CaseRegret) => overTime[step],
    ]),
  ),
};

/** The header lines of `results.csv`, `cores.csv` and `regret.csv`. */
export function headersOf({ axes }: Sweep): string[] {
  const common = ["mix", ...axes.map(([{ path }]) => path), "seed", "policy", "status"];
  return [
    csvRow([...common, "cores", "programs", ...Object.keys(FIGURES), "reason", "runs"]),
    csvRow([...common, "core", "program", "class", ...Object.keys(CORE_FIGURES)]),
    csvRow([...common, ...Object.keys(REGRET_FIGURES)]),
  ];
}

/** A case's lines of the same three: one for each policy, or for each of its cores. */
export function rowsOf(
  { mix, choices, seed, cores, cells }: Case,
  verdicts: readonly Verdict[],
  baseline: number,
): string[] {
  const programs = mix.programs.map(({ name }) => name).join(" + ");
  const rows = cells.map(({ policy, runs }, i) => {
    const [verdict, score] = [verdicts[i], scoreIn(verdicts[i])];
    const common = [
      mix.name,
      ...choices.map(({ label }) => label),
      seed,
      policy.name,
      verdict.status,
    ];
    const figures = Object.values(FIGURES).map((of) =>
      rounded(score && of(score, scoreIn(verdicts[baseline]))),
    );
    const reason = "reason" in verdict ? verdict.reason : undefined;
    const ofCore = (core: number): CsvCell[] =>
      Object.values(CORE_FIGURES).map((of) => rounded(score && of(score.cores[core])));
    return [
      csvRow([
        ...common,
        cores.length,
        programs,
        ...figures,
        reason,
        runs.map(({ key }) => `runs/${key}`).join(" "),
      ]),
      cores
        .map((program, core) =>
          csvRow([...common, core, program.name, program.class, ...ofCore(core)]),
        )
        .join(""),
      csvRow([
        ...common,
        ...Object.values(REGRET_FIGURES).map((of) =>
          rounded((score?.regret && of(score.regret)) ?? undefined),
        ),
      ]),
    ];
  });
  return rows[0].map((_, table) => rows.map((own) => own[table]).join(""));
}
