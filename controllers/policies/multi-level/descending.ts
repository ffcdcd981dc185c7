import { connect, map, type OperatorFunction, pipe, withLatestFrom } from "rxjs";
import type { Sample } from "../../../hw/contract/sample.js";
import { evenSplit } from "../../allocators/even-split.js";
import type { Explanation, Setup, Statechart, Step } from "../../definition/policy.js";
import { type Allocated, allocating } from "../../statecharts/allocating.js";
import { bestOffer, type Contest, descend, halfway } from "./descent.js";
import { explainResizing } from "./explanation.js";
import {
  laddersOf,
  llcWaysOf,
  type Rungs,
  resizeCommands,
  topRungs,
  withLlcWays,
} from "./ladders.js";
import { type Counters, levelCounts } from "./level-counts.js";
import { type Loss, lossIn } from "./loss.js";
import { type DescentParameters, periodOf } from "./parameters.js";
import { afterMove, type Contender, type CoreModel, pegModel } from "./peg-model.js";
import { pegPartition, ucpPartition } from "./peg-partition.js";

export interface Outlook extends Counters {
  readonly models: readonly CoreModel[];
  /** Only under `grow`. */
  readonly loss?: Loss;
}

export function outlook({
  machine,
  parameters,
}: Setup<DescentParameters>): OperatorFunction<Sample, Outlook> {
  const ladders = laddersOf(machine, parameters.l1Sets);
  const modelOf = pegModel(machine, ladders);
  const lossOf = lossIn(machine, ladders);
  const withModels = pipe(
    levelCounts(machine, ladders, (level) => periodOf(parameters, level)),
    map((counters) => ({ ...counters, models: counters.cores.map(modelOf) })),
  );
  if (!parameters.grow) return withModels;
  return connect((samples) =>
    withModels(samples).pipe(
      withLatestFrom(samples),
      map(([counters, sample]) => ({ ...counters, loss: lossOf(sample) })),
    ),
  );
}

interface Setting {
  readonly sizes: readonly Rungs[];
  /** Full private caches, and the whole LLC or the core's share under UCP. */
  readonly reference: readonly Rungs[];
  /** Only under `grow`: the time lost beyond the bound so far, in epochs. Below 0, it is time in hand. */
  readonly debt?: number;
  /** The epochs for which lines that the LLC lost by gating may still be missed. */
  readonly refilling?: number;
}

export function explainDescent(
  { signal, context: { setting, previous } }: Step<Outlook, Allocated<Setting>>,
  { machine, parameters }: Setup<DescentParameters>,
): Explanation {
  const { epochs, cores, models, warmup } = signal;
  const ladders = laddersOf(machine, parameters.l1Sets);
  const step = { ladders, counts: cores, models, before: previous.sizes, after: setting.sizes };
  const held =
    (warmup && "It keeps the full sizes while the caches warm up.") ||
    ((setting.debt ?? 0) > 0 &&
      "It has lost more time than its bound allows, and keeps the full sizes.") ||
    (epochs % parameters.resetPeriod === 0 && "The search starts again from the full sizes.");
  if (held) return explainResizing(step, held, held);
  const due = ladders.filter(({ level }) => epochs % periodOf(parameters, level) === 0);
  const levels = due.map(({ level }) => level.toUpperCase()).join(" and ") || "no level";
  return explainResizing(
    step,
    `It takes the offers that save most power for their AMAT${machine.enforcement ? ", within UCP's split of the LLC" : ""}.`,
    `Nothing moves. It is the turn of ${levels}, and the best offer that the budget for AMAT allows is of another level, or there is none.`,
  );
}

function isGated({ sizes, reference }: Setting): boolean {
  return sizes.some((rungs, core) => llcWaysOf(rungs) < llcWaysOf(reference[core]));
}

/** Which caches compete: one core's levels, or one level of all cores. */
export type Grouping = "vertical" | "horizontal";

/**
 * Greedy coordinate descent, in each group of caches by itself. A partitioned LLC is in no group, and PCP
 * sizes it. The scheme has no modes: what it does follows from the epoch's number and the sizes.
 */
export function descending(
  { machine, parameters }: Setup<DescentParameters>,
  grouping: Grouping,
): Statechart<Outlook> {
  const { minPerformance, resetPeriod, levels, filter } = parameters;
  const ladders = laddersOf(machine, parameters.l1Sets);
  const llc = ladders.length - 1;
  const cores = Array.from({ length: machine.cores }, (_, core) => core);
  const steps = [...ladders.keys()].filter(
    (step) => levels.includes(ladders[step].level) && !(step === llc && machine.enforcement),
  );
  const groups: Contender[][] =
    grouping === "vertical"
      ? cores.map((core) => steps.map((step) => ({ core, step })))
      : steps.map((step) => cores.map((core) => ({ core, step })));

  const isDue = ({ epochs }: Outlook, step: number): boolean =>
    epochs % periodOf(parameters, ladders[step].level) === 0;

  const restore = ({ sizes, reference }: Setting): readonly Rungs[] =>
    groups
      .flat()
      .reduce(
        (all, { core, step }) => afterMove(all, { core, step, rung: reference[core][step] }),
        sizes,
      );

  const shrink = (now: Outlook, { sizes: before, reference }: Setting): readonly Rungs[] =>
    groups.reduce((sizes, contenders) => {
      const contest: Contest = { models: now.models, contenders, reference, minPerformance };
      // A core whose best offer is of a level that is not due yet waits for it, and takes no lesser one.
      const leader = grouping === "vertical" ? bestOffer(contest, before) : contenders[0];
      if (!leader || !isDue(now, leader.step)) return sizes;
      const found = descend(contest, sizes, ({ step }) => isDue(now, step));
      return filter ? halfway(sizes, found) : found;
    }, before);

  const runUcp = (now: Outlook, sizes: readonly Rungs[]): Setting => {
    const reference = ucpPartition(now.cores).map((ways) => topRungs(ladders, ways));
    return {
      reference,
      sizes: sizes.map((rungs, core) => withLlcWays(rungs, llcWaysOf(reference[core]))),
    };
  };

  /** The source searches only once the caches are warm: cold shadow tags make every size look alike. */
  const resize = (now: Outlook, last: Setting, isHeldAtFull: boolean): Setting => {
    const isReset = now.epochs % resetPeriod === 0;
    const isFull = isReset || isHeldAtFull;
    const sizes = isFull ? restore(last) : shrink(now, last);
    if (!machine.enforcement) return { ...last, sizes };
    // Until the LLC's first period is over, UCP has only the epochs so far, and runs each time that they double.
    const isEarly = now.epochs < parameters.llcPeriod && Number.isInteger(Math.log2(now.epochs));
    const isLlcDue = isDue(now, llc);
    if (!(isLlcDue || isReset || isEarly || (isFull && isGated(last)))) return { ...last, sizes };
    const shared = runUcp(now, sizes);
    if (isFull || !isLlcDue || !levels.includes("llc")) return shared;
    return {
      ...shared,
      sizes: pegPartition(now.models, shared.reference, shared.sizes, minPerformance),
    };
  };

  const full = evenSplit(machine.llc.ways, machine.cores).map((ways) => topRungs(ladders, ways));
  return allocating<Outlook, Setting>({
    initial: { sizes: full, reference: full },
    allocate(now, last) {
      if (!now.loss || now.warmup) return resize(now, last, now.warmup === true);
      const allowed = 1 - minPerformance;
      const refilling = isGated(last) ? resetPeriod : Math.max(0, (last.refilling ?? 0) - 1);
      const owed = (last.debt ?? 0) + now.loss(last.sizes, last.reference, refilling > 0) - allowed;
      // Time in hand is capped, or a long quiet stretch would excuse any later loss.
      const debt = Math.max(-resetPeriod * allowed, owed);
      return { ...resize(now, last, debt > 0), debt, refilling };
    },
    commands(next, last) {
      const isUnchanged = next !== last && String(next.sizes) === String(last.sizes);
      return isUnchanged ? [] : resizeCommands(machine, ladders, next.sizes, last.sizes);
    },
  });
}
