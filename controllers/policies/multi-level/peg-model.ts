import type { MachineDescription } from "../../../hw/contract/description.js";
import { cacheCosts } from "../../../hw/contract/energy.js";
import type { Ladder, Rungs } from "./ladders.js";
import type { CoreLevels } from "./level-counts.js";

export const CHOI = "Choi, Greedy Coordinate Descent CMP Multi-Level Cache Resizing";

/** What one core's caches would do at any sizes: predicted online, and measured in ideal searches. */
export interface CoreModel {
  /** Average memory access time, in cycles. */
  amat(rungs: Rungs): number;
  /** As far as it depends on the sizes. */
  watts(rungs: Rungs): number;
  /** In any unit. */
  speed(rungs: Rungs): number;
}

/**
 * Choi's model. A level's accesses are the misses of the one above, each access costs its level's
 * latency and energy, and performance is taken to be 1 / AMAT.
 */
export function pegModel(
  machine: MachineDescription,
  ladders: readonly Ladder[],
  memoryNj: number = machine.energy.memory.accessNj,
): (counts: CoreLevels) => CoreModel {
  const costs = ladders.map(({ level, sizes }) =>
    sizes.map((size) => cacheCosts(machine, level, size)),
  );
  const latencies = ladders.map(({ level }) => machine[level]?.latency ?? 0);
  const memoryCycles = (machine.memory.latencyNs * machine.core.mhz) / 1000;

  return (counts) => {
    // Levels count over windows of their own, so each is taken per reference of its window.
    const levels = counts.flatMap((level, step) => {
      if (!level) return [];
      const references = Math.max(1, level.references);
      const perSecond = level.seconds > 0 ? references / level.seconds : 0;
      const missRatios = level.misses.map((misses) => misses / references);
      return { step, perSecond, reaching: level.accesses / references, missRatios };
    });
    const [first] = levels;
    /** What a reference costs, given the cost of an access at each level and at memory. */
    const perReference = (rungs: Rungs, at: (step: number) => number, atMemory: number): number => {
      let cost = 0;
      let { reaching } = first;
      for (const { step, missRatios } of levels) {
        cost += reaching * at(step);
        reaching = missRatios[rungs[step]];
      }
      return cost + reaching * atMemory;
    };
    // In a cache-filtered trace a reference is an instruction, which takes a dispatch slot at least.
    const hidden = first.step === 0 ? 0 : 1 / machine.core.width;
    const amat = (rungs: Rungs): number =>
      hidden + perReference(rungs, (step) => latencies[step], memoryCycles);
    const watts = (rungs: Rungs): number => {
      const joules = perReference(
        rungs,
        (step) => costs[step][rungs[step]].accessJoules,
        memoryNj / 1e9,
      );
      return levels.reduce(
        (total, { step }) => total + costs[step][rungs[step]].leakageWatts,
        joules * first.perSecond,
      );
    };
    return { amat, watts, speed: (rungs) => 1 / Math.max(amat(rungs), Number.EPSILON) };
  };
}

/** The rise in AMAT that leaves this share of the performance. */
export function amatBudget(amat: number, minPerformance: number): number {
  return minPerformance > 0 ? (amat * (1 - minPerformance)) / minPerformance : Infinity;
}

/** A step down one ladder of one core. */
export interface Move {
  readonly core: number;
  readonly step: number;
  readonly rung: number;
  readonly wattsSaved: number;
  readonly amatAdded: number;
  /** Power efficiency gain: the first over the second. */
  readonly peg: number;
}

/** One level of one core. */
export type Contender = Pick<Move, "core" | "step">;

/**
 * Of all smaller sizes that save power and add less AMAT than the core's balance, the one with the
 * highest PEG. A tie goes to the larger saving, then to the earlier contender.
 */
export function bestMove(
  models: readonly CoreModel[],
  sizes: readonly Rungs[],
  contenders: readonly Contender[],
  balanceOf: (core: number) => number,
): Move | undefined {
  let best: Move | undefined;
  for (const { core, step } of contenders) {
    const [model, from, balance] = [models[core], sizes[core], balanceOf(core)];
    const [amat, watts] = [model.amat(from), model.watts(from)];
    for (let rung = from[step] - 1; rung >= 0 && balance > 0; rung--) {
      const to = from.with(step, rung);
      const [amatAdded, wattsSaved] = [model.amat(to) - amat, watts - model.watts(to)];
      if (!(wattsSaved > 0 && amatAdded < balance)) continue;
      const peg = amatAdded > 0 ? wattsSaved / amatAdded : Infinity;
      if (!best || peg > best.peg || (peg === best.peg && wattsSaved > best.wattsSaved)) {
        best = { core, step, rung, wattsSaved, amatAdded, peg };
      }
    }
  }
  return best;
}

export function afterMove(
  sizes: readonly Rungs[],
  { core, step, rung }: Pick<Move, "core" | "step" | "rung">,
): Rungs[] {
  return sizes.with(core, sizes[core].with(step, rung));
}
