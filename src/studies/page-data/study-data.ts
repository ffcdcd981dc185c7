// What a sweep found. It is plain JSON: what `--json` prints, `sweep.json` holds and the page draws.

import type { MeanRegret } from "./regret.js";

export const STUDY_FORMAT = "waykeeper-sweep";
export const STUDY_VERSION = 1;

export interface StudyData {
  readonly format: typeof STUDY_FORMAT;
  readonly version: typeof STUDY_VERSION;
  readonly baseline: string;
  readonly mixes: readonly { readonly name: string; readonly programs: readonly string[] }[];
  readonly seeds: readonly number[];
  /** The machine of the sweep's first case. */
  readonly machine: readonly (readonly [term: string, text: string])[];
  /** Those that have every mix come first, each part by speedup. */
  readonly ranking: readonly Standing[];
  readonly views: readonly View[];
  /** One for each setting that varies. Early summaries lack it. */
  readonly trends?: readonly Trend[];
  /** How many cells failed, and the first of them. */
  readonly failed: number;
  readonly failures: readonly Failure[];
  readonly warnings: readonly string[];
}

/** A geometric mean over the mixes, with its 95% confidence interval if there are several. */
export interface Estimate {
  readonly mean: number;
  readonly low: number | null;
  readonly high: number | null;
}

export interface Standing {
  readonly policy: string;
  /** Those on which it and the baseline have every result. The means are over these. */
  readonly mixes: number;
  readonly failed: number;
  /** The first reason for which it did not apply to a mix. */
  readonly inapplicable: string | null;
  /** Each over the baseline's: weighted speedup, fairness, and energy for an instruction. */
  readonly speedup: Estimate | null;
  readonly fairness: Estimate | null;
  readonly energy: Estimate | null;
  /** In an epoch. */
  readonly reconfigurations: number | null;
  readonly waysMoved: number | null;
  /** Its speedup on each mix. */
  readonly byMix: readonly (number | null)[];
  /** Only where `hindsight` is among the policies. */
  readonly regret?: MeanRegret;
}

/** The one view that is of programs' own speeds, and not of mixes' weighted speedups. */
export const BY_CLASS = "class";

/** Speedups by class, by core count or by a setting's value. Null where a result is missing. */
export interface View {
  readonly by: string;
  readonly columns: readonly string[];
  /** In the order of the ranking. */
  readonly rows: readonly (readonly (number | null)[])[];
}

/** Speedups as one setting varies. */
export interface Trend {
  readonly by: string;
  readonly values: readonly string[];
  readonly lines: readonly {
    readonly policy: string;
    readonly speedups: readonly (Estimate | null)[];
  }[];
}

export interface CaseName {
  readonly mix: string;
  /** Each as `path=value`. */
  readonly settings: readonly string[];
  readonly seed: number;
}

export interface Failure extends CaseName {
  readonly policy: string;
  readonly reason: string;
}

export function caseText({ mix, settings, seed }: CaseName): string {
  return [mix, ...settings, `seed ${seed}`].join(", ");
}

/** Its least speedup on any mix, and the name of that mix. */
export function worstMixOf(
  { byMix }: Standing,
  { mixes }: Pick<StudyData, "mixes">,
): { ratio: number; name: string } | undefined {
  const known = byMix.flatMap((ratio, i) => (ratio === null ? [] : { ratio, name: mixes[i].name }));
  return known.sort((a, b) => a.ratio - b.ratio)[0];
}
