import { idsOf } from "../../../controllers/definition/ids.js";
import { sum } from "../../../hw/contract/counts.js";
import { counted } from "../../base/settings/quantities.js";
import { FEW_EPOCHS } from "../../runs/notes.js";
import { machineFacts } from "../../setup/facts.js";
import { nameOf, parseName } from "../../setup/policies/names.js";
import type { Fact } from "../page-data/data.js";
import type { MeanRegret } from "../page-data/regret.js";
import {
  BY_CLASS,
  type Failure,
  STUDY_FORMAT,
  STUDY_VERSION,
  type Standing,
  type StudyData,
  type Trend,
} from "../page-data/study-data.js";
import type { Choice, Sweep } from "./definition.js";
import { type Case, nameOfCase } from "./grid.js";
import { entryIn, geometricMean, Mean, MixMeans } from "./means.js";
import { listedMix } from "./mixes.js";
import type { CaseRegret } from "./regret.js";
import { RegretMean } from "./regret.js";
import type { Score, Verdict } from "./scores.js";
import { scoreIn } from "./tables.js";

/** What is averaged within each mix, and then over the mixes. Ratios are in logarithms. */
const TERMS = {
  speedup: (own: Score, base: Score) => Math.log(own.weightedSpeedup / base.weightedSpeedup),
  fairness: (own: Score, base: Score) => Math.log(own.fairness / base.fairness),
  energy: (own: Score, base: Score) => Math.log(own.nanojoules / base.nanojoules || 1),
  reconfigurations: (own: Score) => own.reconfigurations,
  waysMoved: (own: Score) => own.waysMoved,
} as const;

type Term = keyof typeof TERMS;

/** `results.csv` has them all. */
const MOST_FAILURES_KEPT = 200;

/** A row of the ranking: a policy, at one value of each of its own parameters that varies. */
class Entrant {
  readonly terms: Record<Term, MixMeans> = {
    speedup: new MixMeans(),
    fairness: new MixMeans(),
    energy: new MixMeans(),
    reconfigurations: new MixMeans(),
    waysMoved: new MixMeans(),
  };
  /** By title and column. */
  readonly views = new Map<string, Map<string, Mean>>();
  readonly regret = new RegretMean();
  failed = 0;
  inapplicable: string | null = null;

  constructor(readonly name: string) {}

  addToView(title: string, column: string, value: number): void {
    const columns = entryIn(this.views, title, () => new Map<string, Mean>());
    entryIn(columns, column, () => new Mean()).add(value);
  }

  standing(mixes: number): Standing {
    const { terms } = this;
    const whole = terms.speedup.known.length;
    const regret = this.regret.result();
    return {
      policy: this.name,
      mixes: whole,
      failed: this.failed,
      inapplicable: this.inapplicable,
      speedup: geometricMean(terms.speedup.known),
      fairness: geometricMean(terms.fairness.known),
      energy: geometricMean(terms.energy.known),
      reconfigurations: known(sum(terms.reconfigurations.known) / whole),
      waysMoved: known(sum(terms.waysMoved.known) / whole),
      byMix: Array.from({ length: mixes }, (_, mix) => known(Math.exp(terms.speedup.at(mix)))),
      ...(regret && { regret: withoutReactions(regret) }),
    };
  }
}

/** Takes a sweep's cases in order, and ranks its policies against the baseline. */
export class Ranking {
  private readonly entrants = new Map<string, Entrant>();
  /** By the setting's path, the policy's name and the setting's value. */
  private readonly trends = new Map<string, Map<string, Map<string, MixMeans>>>();
  /** By policy: the cases in which some core did not get its ways. */
  private readonly unrealised = new Map<string, number>();
  private readonly failures: Failure[] = [];
  private readonly warnings = new Set<string>();
  private readonly mixIndex: ReadonlyMap<object, number>;
  private facts: Fact[] | undefined;
  private shortCells = 0;

  /** `tuned` has, for each policy, the varied settings that are its own parameters. */
  constructor(
    private readonly sweep: Sweep,
    private readonly tuned: readonly (readonly string[])[],
  ) {
    this.mixIndex = new Map(sweep.mixes.map((mix, i) => [mix, i]));
  }

  add(of: Case, verdicts: readonly Verdict[]): void {
    const [base, mix] = [scoreIn(verdicts[this.sweep.baseline]), this.mixIndex.get(of.mix) ?? 0];
    this.facts ??= machineFacts(of.cells[0].runs[0].job);
    for (const [policy, verdict] of verdicts.entries()) {
      const name = this.nameOf(policy, of.choices);
      const entrant = entryIn(this.entrants, name, () => new Entrant(name));
      this.note(of, policy, entrant, verdict);
      const own = scoreIn(verdict);
      if (own?.regret) entrant.regret.add(own.regret);
      const term = (id: Term): number => (own && base ? TERMS[id](own, base) : Number.NaN);
      for (const id of idsOf(TERMS)) entrant.terms[id].add(mix, term(id));
      for (const [core, { class: kind }] of of.cores.entries()) {
        const ratio = own && base ? own.cores[core].ipc / base.cores[core].ipc : Number.NaN;
        if (kind !== undefined) entrant.addToView(BY_CLASS, kind, Math.log(ratio));
      }
      entrant.addToView("cores", String(of.cores.length), term("speedup"));
      for (const choice of of.choices) {
        entrant.addToView(choice.path, choice.label, term("speedup"));
        const line = this.nameOf(
          policy,
          of.choices.filter((other) => other !== choice),
        );
        const lines = entryIn(
          this.trends,
          choice.path,
          () => new Map<string, Map<string, MixMeans>>(),
        );
        const points = entryIn(lines, line, () => new Map<string, MixMeans>());
        entryIn(points, choice.label, () => new MixMeans()).add(mix, term("speedup"));
      }
    }
  }

  result(): StudyData {
    const { mixes, policies, baseline, seeds } = this.sweep;
    const speedupOf = ({ speedup }: Standing): number => speedup?.mean ?? 0;
    const isWhole = (standing: Standing): number => Number(standing.mixes === mixes.length);
    const entrants = [...this.entrants.values()];
    const ranked = entrants.map((entrant) => ({
      entrant,
      standing: entrant.standing(mixes.length),
    }));
    ranked.sort(
      ({ standing: a }, { standing: b }) => isWhole(b) - isWhole(a) || speedupOf(b) - speedupOf(a),
    );
    // lru has no parameters, and so is in every column.
    const views = [...entrants[0].views].filter(
      ([title, { size }]) => size > 1 || title === BY_CLASS,
    );
    return {
      format: STUDY_FORMAT,
      version: STUDY_VERSION,
      baseline: policies[baseline].name,
      mixes: mixes.map(listedMix),
      seeds,
      machine: this.facts ?? [],
      ranking: ranked.map(({ standing }) => standing),
      views: views.map(([by, columns]) => ({
        by,
        columns: [...columns.keys()],
        rows: ranked.map(({ entrant }) =>
          [...columns.keys()].map((column) =>
            known(Math.exp(entrant.views.get(by)?.get(column)?.value ?? Number.NaN)),
          ),
        ),
      })),
      trends: this.sweep.axes.filter(({ length }) => length > 1).map((axis) => this.trendOf(axis)),
      failed: sum(entrants.map(({ failed }) => failed)),
      failures: this.failures,
      warnings: [...this.warnings, ...this.shortRunWarning(), ...this.unrealisedWarnings()],
    };
  }

  /** As `--policy` would take it. The baseline is held against itself at every value, so it has one name. */
  private nameOf(policy: number, choices: readonly Choice[]): string {
    const { name } = this.sweep.policies[policy];
    const own = choices.filter(({ path }) => this.tuned[policy].includes(path));
    if (own.length === 0 || policy === this.sweep.baseline) return name;
    const { source, parameters } = parseName(name);
    return nameOf(String(source), [...parameters, ...own]);
  }

  private trendOf(axis: readonly Choice[]): Trend {
    const [{ path }] = axis;
    const values = axis.map(({ label }) => label);
    const lines = [...(this.trends.get(path) ?? [])].map(([policy, points]) => ({
      policy,
      speedups: values.map((label) => geometricMean(points.get(label)?.known ?? [])),
    }));
    return { by: path, values, lines };
  }

  private note(of: Case, index: number, entrant: Entrant, verdict: Verdict): void {
    const { policy, isControlled } = of.cells[index];
    if (verdict.status === "ok") {
      for (const warning of verdict.warnings) this.warnings.add(warning);
      if (verdict.score.epochs < FEW_EPOCHS && isControlled) this.shortCells++;
      if (verdict.score.isUnrealised)
        this.unrealised.set(policy.name, (this.unrealised.get(policy.name) ?? 0) + 1);
    } else if (verdict.status === "inapplicable") entrant.inapplicable ??= verdict.reason;
    else {
      entrant.failed++;
      const failure = { ...nameOfCase(of), policy: policy.name, reason: verdict.reason };
      if (this.failures.length < MOST_FAILURES_KEPT) this.failures.push(failure);
    }
  }

  private shortRunWarning(): string[] {
    if (this.shortCells === 0) return [];
    return [
      `a controller had fewer than ${FEW_EPOCHS} epochs in ${counted(this.shortCells, "case")}. Try a shorter epoch, or more instructions`,
    ];
  }

  private unrealisedWarnings(): string[] {
    return [...this.unrealised].map(
      ([policy, cases]) =>
        `under ${policy}, a core did not get the ways that it was given in ${counted(cases, "case")}. The notes of its runs say more`,
    );
  }
}

function withoutReactions({ reactions, ...figures }: CaseRegret): MeanRegret {
  return figures;
}

function known(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}
