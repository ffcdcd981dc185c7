import { sum } from "../../../hw/contract/counts.js";
import type { Rungs } from "./ladders.js";
import {
  afterMove,
  amatBudget,
  bestMove,
  type Contender,
  type CoreModel,
  type Move,
} from "./peg-model.js";

/** Caches that compete for one AMAT budget, pooled from the cores that they belong to. */
export interface Contest {
  readonly models: readonly CoreModel[];
  readonly contenders: readonly Contender[];
  /** The sizes at which nothing is spent. */
  readonly reference: readonly Rungs[];
  readonly minPerformance: number;
  /** In place of the budget that follows from `minPerformance`. */
  readonly budget?: number;
}

/** The winning offer, given what the present sizes have spent. */
export function bestOffer(contest: Contest, sizes: readonly Rungs[]): Move | undefined {
  const { models, contenders, reference, minPerformance } = contest;
  const cores = [...new Set(contenders.map(({ core }) => core))];
  const amatAt = (at: readonly Rungs[]): number =>
    sum(cores.map((core) => models[core].amat(at[core])));
  const base = amatAt(reference);
  const balance = (contest.budget ?? amatBudget(base, minPerformance)) - (amatAt(sizes) - base);
  return bestMove(models, sizes, contenders, () => balance);
}

/** Takes the best offer again and again. One that may not move yet ends it, to keep it the budget. */
export function descend(
  contest: Contest,
  from: readonly Rungs[],
  mayMove: (move: Move) => boolean = () => true,
): readonly Rungs[] {
  let sizes = from;
  for (
    let move = bestOffer(contest, sizes);
    move && mayMove(move);
    move = bestOffer(contest, sizes)
  ) {
    sizes = afterMove(sizes, move);
  }
  return sizes;
}

/** The low-pass filter. It rounds down, since rounding up would never close a gap of one. */
export function halfway(from: readonly Rungs[], to: readonly Rungs[]): Rungs[] {
  return from.map((rungs, core) =>
    rungs.map((rung, step) => Math.floor((rung + to[core][step]) / 2)),
  );
}
