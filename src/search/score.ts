import { sum } from "../../hw/contract/counts.js";
import { LEVELS, type MachineDescription } from "../../hw/contract/description.js";
import { cacheCosts } from "../../hw/contract/energy.js";
import type { EnergyPart } from "../../hw/contract/sample.js";
import type { Result } from "../experiments/result.js";
import type { SearchOptions } from "./options.js";

/** All that a search needs to know of a run. */
export interface Score {
  readonly weightedSpeedup: number;
  readonly seconds: number;
  readonly joules: number;
  readonly cacheJoules: number;
  /** Powered, at all levels together. */
  readonly bytes: number;
}

export function scoreOf({ seconds, energy, activeBytes }: Result, weightedSpeedup: number): Score {
  const { joules, cacheJoules } = energy;
  return { weightedSpeedup, seconds, joules, cacheJoules, bytes: sum(Object.values(activeBytes)) };
}

/** A mix as its cores' runs alone add up, which ignores their contention for memory. */
export function composedScore(
  machine: MachineDescription,
  runs: readonly Result[],
  weightedSpeedup: number,
): Score {
  const seconds = Math.max(...runs.map((run) => run.seconds));
  const joulesIn = (partsOf: (run: Result) => readonly (EnergyPart | undefined)[]): number =>
    sum(
      runs.flatMap((run) =>
        partsOf(run).map((part) =>
          part ? part.dynamicJoules + (part.staticJoules * seconds) / run.seconds : 0,
        ),
      ),
    );
  // Each run has paid for all that the cores share.
  const repeated = (runs.length - 1) * seconds;
  const llcWatts = cacheCosts(machine, "llc", { sets: 0, ways: 0 }).leakageWatts;
  const memoryWatts = machine.energy.memory.backgroundMw / 1e3;
  return {
    weightedSpeedup,
    seconds,
    joules:
      joulesIn(({ energy }) => Object.values(energy.parts)) - repeated * (llcWatts + memoryWatts),
    cacheJoules:
      joulesIn(({ energy }) => LEVELS.map((level) => energy.parts[level])) - repeated * llcWatts,
    bytes: sum(runs.flatMap(({ activeBytes }) => Object.values(activeBytes))),
  };
}

type Goal = Pick<SearchOptions, "objective" | "slowdown" | "extraPower">;

/** Lower is better. */
export function costOf(score: Score, objective: Goal["objective"]): number {
  const { weightedSpeedup, seconds, joules, cacheJoules } = score;
  return {
    power: joules / seconds,
    "cache-power": cacheJoules / seconds,
    energy: joules,
    edp: joules * seconds,
    performance: -weightedSpeedup,
  }[objective];
}

/** By how much a score is outside the bounds, as a share of the reference; 0 if it is within. */
export function violation(
  score: Score,
  reference: Score,
  { slowdown, extraPower = Infinity }: Goal,
): number {
  const lost = 1 - score.weightedSpeedup / reference.weightedSpeedup;
  const drawn = costOf(score, "power") / costOf(reference, "power") - 1;
  return Math.max(0, lost - slowdown) + Math.max(0, drawn - extraPower);
}

/** Negative if the first is better. Those outside the bounds come last; ties go to speed, then to less cache. */
export function ranking(reference: Score, goal: Goal): (a: Score, b: Score) => number {
  return (a, b) =>
    violation(a, reference, goal) - violation(b, reference, goal) ||
    costOf(a, goal.objective) - costOf(b, goal.objective) ||
    b.weightedSpeedup - a.weightedSpeedup ||
    a.bytes - b.bytes;
}

/** How much of the way from the reference to the optimum a score has come; null if that is no way. */
export function shareOfOptimum(
  score: Score,
  reference: Score,
  optimum: Score,
  { objective }: Goal,
): number | null {
  const [reached, start, end] = [score, reference, optimum].map((each) => costOf(each, objective));
  return end < start ? (start - reached) / (start - end) : null;
}
