import { sum } from "../../../hw/contract/counts.js";
import { lookahead } from "../../allocators/auction.js";
import { gainsOf } from "../../signals/miss-curve.js";
import { llcWaysOf, type Rungs, withLlcWays } from "./ladders.js";
import type { CoreLevels } from "./level-counts.js";
import { afterMove, amatBudget, bestMove, type CoreModel, type Move } from "./peg-model.js";

/** Each core's LLC gains by way, from its counts. */
export function llcGains(cores: readonly CoreLevels[]): number[][] {
  return cores.map((levels) => gainsOf(levels[levels.length - 1]?.misses ?? []));
}

export function ucpPartition(cores: readonly CoreLevels[]): number[] {
  return lookahead(llcGains(cores));
}

/**
 * Choi's PCP. From UCP's partition, each round takes ways from the core with the highest PEG, and
 * may give some to another for less power than that saved. It yields the sizes after each round.
 *
 * `reference` has full private caches and UCP's ways, and `present` the private sizes in force.
 */
export function* pcpRounds(
  models: readonly CoreModel[],
  reference: readonly Rungs[],
  present: readonly Rungs[],
  minPerformance: number,
): Generator<readonly Rungs[]> {
  const step = reference[0].length - 1;
  const contenders = models.map((_, core) => ({ core, step }));
  // One core may take the slowdown of all, as long as the mean holds.
  const relaxed = 1 - (1 - minPerformance) * models.length;
  const ceilings = models.map(({ amat }, core) => {
    const base = amat(reference[core]);
    return base + amatBudget(base, relaxed);
  });
  const isFastEnough = (at: readonly Rungs[]): boolean =>
    sum(models.map(({ speed }, core) => speed(at[core]) / speed(reference[core]))) >=
    minPerformance * models.length;

  let sizes = present.map((rungs, core) => withLlcWays(rungs, llcWaysOf(reference[core])));
  for (;;) {
    yield sizes;
    const before = sizes;
    const balanceOf = (core: number): number => ceilings[core] - models[core].amat(before[core]);
    const shrink = bestMove(models, before, contenders, balanceOf);
    if (!shrink) return;
    const shrunk = afterMove(before, shrink);
    const growth = bestGrowth(models, shrunk, shrink, before[shrink.core][step] - shrink.rung);
    const pays = growth && -growth.wattsSaved < shrink.wattsSaved;
    const next = [...(pays ? [afterMove(shrunk, growth)] : []), shrunk].find(isFastEnough);
    if (!next) return;
    sizes = next;
  }
}

export function pegPartition(...search: Parameters<typeof pcpRounds>): readonly Rungs[] {
  return [...pcpRounds(...search)].reduce((_, last) => last);
}

/** The most AMAT for each watt that another core gains from the freed ways. Free gains come first. */
function bestGrowth(
  models: readonly CoreModel[],
  sizes: readonly Rungs[],
  { core: donor, step }: Move,
  freed: number,
): Move | undefined {
  let best: Move | undefined;
  for (const [core, { amat, watts }] of models.entries()) {
    const from = sizes[core];
    for (let more = 1; more <= freed && core !== donor; more++) {
      const to = from.with(step, from[step] + more);
      const [amatAdded, wattsSaved] = [amat(to) - amat(from), watts(from) - watts(to)];
      if (amatAdded >= 0) continue;
      const peg = Math.max(0, wattsSaved / amatAdded);
      if (!best || peg < best.peg || (peg === best.peg && amatAdded < best.amatAdded)) {
        best = { core, step, rung: to[step], wattsSaved, amatAdded, peg };
      }
    }
  }
  return best;
}
