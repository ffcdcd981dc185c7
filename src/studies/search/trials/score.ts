import { sum } from "../../../../hw/contract/counts.js";
import type { MachineDescription } from "../../../../hw/contract/description.js";
import { cacheCosts } from "../../../../hw/contract/energy.js";
import { longestMeasurement, type Result } from "../../../runs/result.js";
import type { SearchOptions } from "../../../setup/search-options.js";

/** All that a search needs to know of a run. */
export interface Score {
  readonly weightedSpeedup: number;
  readonly seconds: number;
  readonly joules: number;
  /** With all cores running. */
  readonly watts: number;
  readonly cacheWatts: number;
  /** Powered, at all levels together. */
  readonly bytes: number;
}

export function scoreOf(result: Result, weightedSpeedup: number): Score {
  const { energy, activeBytes } = result;
  const seconds = longestMeasurement(result);
  const bytes = sum(Object.values(activeBytes));
  return { weightedSpeedup, seconds, joules: energy.joules, ...energy.running, bytes };
}

/** A mix as its cores' runs alone add up, which ignores their contention for memory. */
export function composedScore(
  machine: MachineDescription,
  runs: readonly Result[],
  weightedSpeedup: number,
): Score {
  const scores = runs.map((run) => scoreOf(run, 0));
  const total = (key: keyof Score): number => sum(scores.map((score) => score[key]));
  // Each run has paid for all that the cores share.
  const repeats = runs.length - 1;
  const llcWatts = repeats * cacheCosts(machine, "llc", { sets: 0, ways: 0 }).leakageWatts;
  const sharedWatts = llcWatts + (repeats * machine.energy.memory.backgroundMw) / 1e3;
  // A core that is done leaks until the last one is.
  const seconds = Math.max(...runs.map((run) => run.seconds));
  const waiting = runs.map(({ energy, seconds: own }) => {
    const leaked = sum(Object.values(energy.parts).map((part) => part.staticJoules));
    return leaked * (seconds / own - 1);
  });
  return {
    weightedSpeedup,
    seconds,
    joules: total("joules") + sum(waiting) - sharedWatts * seconds,
    watts: total("watts") - sharedWatts,
    cacheWatts: total("cacheWatts") - llcWatts,
    bytes: total("bytes"),
  };
}

type Goal = Pick<SearchOptions, "objective" | "slowdown" | "extraPower">;

/** Lower is better. */
export function costOf(score: Score, objective: Goal["objective"]): number {
  const { weightedSpeedup, seconds, joules, watts, cacheWatts } = score;
  return {
    power: watts,
    "cache-power": cacheWatts,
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
  const drawn = score.watts / reference.watts - 1;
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
