import { identity, pipe } from "rxjs";
import { assign, enqueueActions, setup } from "xstate";
import * as z from "zod";
import type { Command, CommandOf } from "../../../hw/contract/command.js";
import { definePolicy, type EpochEvent } from "../../definition/policy.js";
import { DATA_LEVELS } from "../multi-level/ladders.js";
import { drift } from "./drift.js";
import { evidence, type Signal } from "./evidence.js";
import { explainKeeper, type KeeperStep } from "./explanation.js";
import { withSizes } from "./gating.js";
import { hasLearnt, regret } from "./outlook.js";
import { ranksOf } from "./ranks.js";
import { gatedCaches, llcWaysIn, monitorsOf, type Size, sameSize, sizeAt } from "./sizes.js";

interface Context {
  readonly ranks: CommandOf<"line-ranks"> | null;
  /** Of the caches that it may gate. */
  readonly sizes: readonly Size[];
  /** Since it last had cause to learn. */
  readonly epochs: number;
  /** While it holds: the speed that new ranks would have gained beyond `gain`, summed over the epochs. */
  readonly forgone: number;
}

const LATE_REST =
  "Where a loop's first pass takes a hundred epochs, new ranks still pay long after the start.";

const SAME_PATTERN =
  "Where a program moves to new lines and reuses them as before, its old lines keep their ranks for a while.";

const STAYS_SLOW =
  "A core that has lost its lines reads less often, so they can rank too low to come back.";

const types: { context?: Context; events?: EpochEvent<Signal>; emitted?: Command } = {};

/**
 * Ranks all lines by the hits that they can still earn for their room, whoever owns them. It follows
 * the programs while they change, and holds the ranks once they have stopped. To save energy, it
 * also gates the ways that cost more than they earn.
 */
export const keeper = definePolicy({
  id: "keeper",
  summary: "Keeps the lines that will earn most hits for their room, by owner, age and reuse",
  notes: ["It is waykeeper's own. docs/keeper.md gives its cost in storage, and its limits."],
  parameters: z.object({
    objective: z
      .enum(["speed", "energy"])
      .default("speed")
      .describe("With energy, it gates the ways that cost more than they earn"),
    levels: z
      .array(z.enum(DATA_LEVELS))
      .min(1)
      .default(["llc"])
      .describe("The caches that it may gate, with objective energy"),
    minPerformance: z
      .number()
      .gt(0)
      .max(1)
      .default(0.99)
      .describe("The share of the mean core's speed that gating must leave"),
    decay: z
      .number()
      .min(0)
      .lt(1)
      .default(0.8)
      .describe("The share of its evidence that outlives an epoch"),
    threshold: z
      .number()
      .min(0)
      .max(1)
      .default(0.1)
      .describe("The share of a core's reads that must change for a new phase"),
    allowance: z
      .number()
      .min(0)
      .default(4)
      .describe(
        "A new phase must also pass so many times the core's usual change from epoch to epoch",
      ),
    freshWeight: z
      .number()
      .gt(0)
      .max(1)
      .default(0.35)
      .describe(
        "What the expected hits of a line that has had none count for, against those of a reused one",
      ),
    patience: z
      .int()
      .min(1)
      .default(10)
      .describe("The fewest epochs for which it learns after a change, or waits before it gates"),
    gain: z.number().min(0).default(0.03).describe("The predicted gain in speed that ends a hold"),
    revision: z
      .int()
      .min(1)
      .max(2)
      .default(2)
      .describe("With 1, it learns and gates as in release 0.1.0, whose logs then replay"),
  }),
  formerParameters: { allowance: 0, freshWeight: 1, revision: 1 },
  hardware: ({ objective, levels }) => ({
    monitors: ["reuse-ages", ...(objective === "energy" ? monitorsOf(levels) : [])],
    enforcement: "lowest-rank",
    ...(objective === "energy" && { resizable: levels }),
    // Unwatched, prefetched lines would seem to earn nothing.
    settings: { "prefetch.monitored": true },
  }),
  clock: { length: 500_000, unit: "cycles" },
  signals: ({ machine, parameters }) =>
    pipe(
      evidence(parameters, (past, now) => drift(past, now, machine)),
      parameters.objective === "energy" ? withSizes(machine, parameters) : identity,
    ),
  statechart({ machine, parameters }) {
    const { gain, levels, revision } = parameters;
    const forgoneAfter = ({ ranks, sizes, forgone }: Context, { cores }: Signal): number =>
      ranks
        ? Math.max(
            0,
            forgone +
              regret(
                ranks,
                ranksOf(cores, parameters, machine),
                llcWaysIn(sizes, machine),
                cores,
                machine,
              ) -
              gain,
          )
        : Number.POSITIVE_INFINITY;
    return setup({
      types,
      guards: {
        newPhase: ({ event }) => event.signal.isNew,
        learntEnough: ({ context, event }) =>
          hasLearnt(context.epochs, event.signal.cores, parameters, machine),
        // One epoch's estimate is noisy, so a gain that barely passes must last.
        newRanksWouldPay: ({ context, event }) =>
          forgoneAfter(context, event.signal) > (revision > 1 ? gain : 0),
      },
      actions: {
        rank: enqueueActions(({ context, event, enqueue }) => {
          const ranks = ranksOf(event.signal.cores, parameters, machine);
          enqueue.assign({ ranks, epochs: context.epochs + 1, forgone: 0 });
          enqueue.emit(ranks);
        }),
        startOver: assign({ epochs: 0 }),
        hold: assign({ forgone: ({ context, event }) => forgoneAfter(context, event.signal) }),
        gate: enqueueActions(({ context, event: { signal }, enqueue }) => {
          const { sizes = context.sizes } = signal;
          enqueue.assign({ sizes });
          for (const [cache, size] of sizes.entries())
            if (!sameSize(size, context.sizes[cache])) enqueue.emit(size);
        }),
      },
    }).createMachine({
      context: {
        ranks: null,
        sizes: gatedCaches(machine, levels).map((cache) => sizeAt(cache)),
        epochs: 0,
        forgone: 0,
      },
      initial: "learning",
      states: {
        learning: {
          on: {
            epoch: [
              { guard: "newPhase", actions: ["startOver", "rank", "gate"] },
              { guard: "learntEnough", target: "holding", actions: ["rank", "gate"] },
              { actions: ["rank", "gate"] },
            ],
          },
        },
        holding: {
          on: {
            epoch: [
              { guard: "newPhase", target: "learning", actions: ["startOver", "rank", "gate"] },
              {
                guard: "newRanksWouldPay",
                target: "learning",
                actions: ["startOver", "rank", "gate"],
              },
              { actions: ["hold", "gate"] },
            ],
          },
        },
      },
    });
  },
  explain: (step: KeeperStep, { machine }) => explainKeeper(step, machine.llc.ways),
  promises: ({ parameters }) => ({
    slowdown: 1 - parameters.minPerformance,
    keeps: ["legal", "deterministic", "noise"],
    breaks: { settles: LATE_REST, recovers: STAYS_SLOW, delay: LATE_REST, budget: SAME_PATTERN },
    howOften: { settles: "rarely", recovers: "rarely", delay: "rarely", budget: "rarely" },
  }),
});
