import { bestOffer } from "../../../../controllers/policies/multi-level/descent.js";
import {
  afterMove,
  type Contender,
  type CoreModel,
} from "../../../../controllers/policies/multi-level/peg-model.js";
import { sum } from "../../../../hw/contract/counts.js";
import { bestOf, type Method, type Problem, type Search } from "../trials/method.js";
import type { Configuration } from "../trials/space.js";
import { measuredAmat, measuredModels, predictedModels, ucpConfiguration } from "./knowledge.js";
import { onlyForPower, partitionOnce, partitionRuns } from "./pcp.js";

/** Contests that go on side by side. */
type Phase = readonly (readonly Contender[])[];

/** Whether PCP sizes the LLC at the end, rather than the LLC competing with the other levels. */
function endsWithPcp({ space, options }: Problem): boolean {
  return space.isPartitioned && options.grouping !== "none";
}

function phasesOf(problem: Problem): Phase[] {
  const { axes, ladders, full, llcIsFree } = problem.space;
  const cores = [...full.sizes.keys()];
  if (cores.length === 1 || problem.options.grouping === "none") {
    const shares = llcIsFree ? cores.map((core) => ({ core, step: ladders.length - 1 })) : [];
    return [[[...axes, ...shares]]];
  }
  return problem.options.grouping === "vertical"
    ? [cores.map((core) => axes.filter((axis) => axis.core === core))]
    : ladders.map((_, step) => [axes.filter((axis) => axis.step === step)]);
}

function needsOptimum({ space, options }: Problem): boolean {
  return space.machine.cores === 1 && options.variant !== "counters";
}

/** The AMAT that the exhaustive optimum adds. Moves must stay below it, so it is a hair more. */
async function optimalBudget(search: Search): Promise<number> {
  const { space, trials } = search;
  const optimum = await bestOf(search, space.all(true));
  const [there, here] = await Promise.all([optimum, space.full].map((each) => trials.mix(each)));
  return measuredAmat(space, there) - measuredAmat(space, here) + 1e-9;
}

/** Counters are taken anew at each configuration, since a level's accesses depend on those above. */
function modelsAt(
  search: Search,
  reference: Configuration,
  at: Configuration,
  phase: Phase,
): Promise<CoreModel[]> {
  if (search.options.variant !== "measured") return predictedModels(search, at);
  const wanted = at.sizes.map((rungs, core) => [
    reference.sizes[core],
    rungs,
    ...phase
      .flat()
      .filter((contender) => contender.core === core)
      .flatMap(({ step }) =>
        Array.from({ length: rungs[step] }, (_, rung) => rungs.with(step, rung)),
      ),
  ]);
  return measuredModels(search, wanted);
}

export const gcd: Method = {
  id: "gcd",
  summary:
    "The gcd-mcr or gcd-cmp-mcr policy once, on whole-run counters, or with better knowledge",
  refuse(problem) {
    const { variant } = problem.options;
    if (variant === "measured-speedup") return "--variant is counters, optimal-budget or measured";
    if (variant !== "optimal-budget" || problem.space.machine.cores === 1)
      return onlyForPower(problem);
    return "--variant optimal-budget is for one core";
  },
  cost(problem) {
    const { space, options } = problem;
    const phases = phasesOf(problem);
    const moves = sum(phases.flat(2).map((axis) => space.rungCount(axis) - 1));
    const { cores } = space.machine;
    const looks =
      options.variant === "measured" && cores > 1 ? cores + (moves * (moves + 1)) / 2 : moves + 1;
    const last = endsWithPcp(problem) ? partitionRuns(problem) : Number(cores > 1);
    return { scores: needsOptimum(problem) ? space.count(true) : 0, runs: looks + last };
  },
  async find(search) {
    const ucp = await ucpConfiguration(search);
    const budget = needsOptimum(search) ? await optimalBudget(search) : undefined;
    const terms = { reference: ucp.sizes, minPerformance: 1 - search.options.slowdown, budget };
    let at = ucp;
    for (const phase of phasesOf(search).filter((contests) => contests.flat().length > 0)) {
      for (;;) {
        const models = await modelsAt(search, ucp, at, phase);
        const { sizes } = at;
        const moves = phase.flatMap(
          (contenders) => bestOffer({ ...terms, models, contenders }, sizes) ?? [],
        );
        if (moves.length === 0) break;
        at = { ...at, sizes: moves.reduce(afterMove, sizes) };
      }
    }
    return [{ configuration: endsWithPcp(search) ? await partitionOnce(search, ucp, at) : at }];
  },
};
