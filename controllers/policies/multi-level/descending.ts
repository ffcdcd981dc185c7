import { map, type OperatorFunction, pipe } from "rxjs";
import { assign, enqueueActions, setup } from "xstate";
import type { Command } from "../../../hw/contract/command.js";
import type { Sample } from "../../../hw/contract/sample.js";
import { evenSplit } from "../../allocators/even-split.js";
import type { EpochEvent, Setup, Statechart } from "../../definition/policy.js";
import { bestOffer, type Contest, descend, halfway } from "./descent.js";
import {
  laddersOf,
  llcWaysOf,
  type Rungs,
  resizeCommands,
  topRungs,
  withLlcWays,
} from "./ladders.js";
import { type Counters, levelCounts } from "./level-counts.js";
import { type DescentParameters, periodOf } from "./parameters.js";
import { afterMove, type Contender, type CoreModel, pegModel } from "./peg-model.js";
import { pegPartition, ucpPartition } from "./peg-partition.js";

export interface Outlook extends Counters {
  readonly models: readonly CoreModel[];
}

export function outlook({
  machine,
  parameters,
}: Setup<DescentParameters>): OperatorFunction<Sample, Outlook> {
  const ladders = laddersOf(machine, parameters.l1Sets);
  const modelOf = pegModel(machine, ladders);
  return pipe(
    levelCounts(machine, ladders, (level) => periodOf(parameters, level)),
    map((counters) => ({ ...counters, models: counters.cores.map(modelOf) })),
  );
}

interface Context {
  readonly sizes: readonly Rungs[];
  /** Full private caches, and the whole LLC or the core's share under UCP. */
  readonly reference: readonly Rungs[];
  readonly published: readonly Rungs[];
}

interface Step {
  readonly context: Context;
  readonly event: EpochEvent<Outlook>;
}

/** Which caches compete: one core's levels, or one level of all cores. */
export type Grouping = "vertical" | "horizontal";

/**
 * Greedy coordinate descent, with a region for each group of caches. A partitioned LLC is in no
 * group, but has a region of its own, in which PCP sizes it.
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
  const ofCore = (core: number): Contender[] => steps.map((step) => ({ core, step }));
  const ofLevel = (step: number): Contender[] => cores.map((core) => ({ core, step }));

  const isDue = ({ event }: Step, step: number): boolean =>
    event.signal.epochs % periodOf(parameters, ladders[step].level) === 0;
  const contest = ({ context, event }: Step, contenders: Contender[]): Contest => {
    return {
      models: event.signal.models,
      contenders,
      reference: context.reference,
      minPerformance,
    };
  };
  const bestIsDue = (now: Step, core: number): boolean | undefined => {
    const move = bestOffer(contest(now, ofCore(core)), now.context.sizes);
    return move && isDue(now, move.step);
  };
  const shrink = (now: Step, contenders: Contender[]): Partial<Context> => {
    const { sizes } = now.context;
    const found = descend(contest(now, contenders), sizes, ({ step }) => isDue(now, step));
    return { sizes: filter ? halfway(sizes, found) : found };
  };
  const restore = (
    { context: { sizes, reference } }: Step,
    group: Contender[],
  ): Partial<Context> => ({
    sizes: group.reduce(
      (all, { core, step }) => afterMove(all, { core, step, rung: reference[core][step] }),
      sizes,
    ),
  });

  const types: { context?: Context; events?: EpochEvent<Outlook>; emitted?: Command } = {};
  const chart = setup({
    types,
    guards: {
      resetIsDue: ({ event }) => event.signal.epochs % resetPeriod === 0,
      levelIsDue: (now, step: number) => isDue(now, step),
      bestOfferIsDue: (now, core: number) => bestIsDue(now, core) === true,
      bestOfferIsNotDue: (now, core: number) => bestIsDue(now, core) === false,
      sizeChanged: ({ context }) => String(context.sizes) !== String(context.published),
    },
    actions: {
      takeOffers: assign((now, core: number) => shrink(now, ofCore(core))),
      holdContest: assign((now, step: number) => shrink(now, ofLevel(step))),
      restoreCore: assign((now, core: number) => restore(now, ofCore(core))),
      restoreLevel: assign((now, step: number) => restore(now, ofLevel(step))),
      runUcp: assign(({ context, event }) => {
        const reference = ucpPartition(event.signal.cores).map((ways) => topRungs(ladders, ways));
        const sizes = context.sizes.map((rungs, core) =>
          withLlcWays(rungs, llcWaysOf(reference[core])),
        );
        return { reference, sizes };
      }),
      runPcp: assign(({ context: { reference, sizes }, event }) => ({
        sizes: levels.includes("llc")
          ? pegPartition(event.signal.models, reference, sizes, minPerformance)
          : sizes,
      })),
      publish: enqueueActions(({ context: { sizes, published }, enqueue }) => {
        for (const command of resizeCommands(machine, ladders, sizes, published))
          enqueue.emit(command);
        enqueue.assign({ published: sizes });
      }),
    },
  });
  type Region = Parameters<typeof chart.createStateConfig>[0];

  const coreRegion = (params: number): Region => ({
    initial: "descending",
    states: { descending: {}, waiting: {}, settled: {} },
    on: {
      epoch: [
        { guard: "resetIsDue", target: ".descending", actions: { type: "restoreCore", params } },
        {
          guard: { type: "bestOfferIsDue", params },
          target: ".descending",
          actions: { type: "takeOffers", params },
        },
        { guard: { type: "bestOfferIsNotDue", params }, target: ".waiting" },
        { target: ".settled" },
      ],
    },
  });
  const levelRegion = (params: number): Region => ({
    initial: "holding",
    states: { holding: {}, contested: {}, restored: {} },
    on: {
      epoch: [
        { guard: "resetIsDue", target: ".restored", actions: { type: "restoreLevel", params } },
        {
          guard: { type: "levelIsDue", params },
          target: ".contested",
          actions: { type: "holdContest", params },
        },
        { target: ".holding" },
      ],
    },
  });
  const llcRegion: Region = {
    initial: "holding",
    states: { holding: {}, partitioned: {}, restored: {} },
    on: {
      epoch: [
        { guard: "resetIsDue", target: ".restored", actions: "runUcp" },
        {
          guard: { type: "levelIsDue", params: llc },
          target: ".partitioned",
          actions: ["runUcp", "runPcp"],
        },
        { target: ".holding" },
      ],
    },
  };

  const sizes = evenSplit(machine.llc.ways, machine.cores).map((ways) => topRungs(ladders, ways));
  const context = { sizes, reference: sizes, published: sizes };
  const root: Region = { entry: "publish", always: { guard: "sizeChanged", actions: "publish" } };
  if (!machine.enforcement) return chart.createMachine({ context, ...root, ...coreRegion(0) });
  const groups =
    grouping === "vertical"
      ? cores.map((core) => [`core${core}`, coreRegion(core)])
      : steps.map((step) => [ladders[step].level, levelRegion(step)]);
  const states = { ...Object.fromEntries(groups), llc: llcRegion };
  return chart.createMachine({ context, ...root, type: "parallel", states });
}
