import { identity, pipe } from "rxjs";
import { assign, enqueueActions, setup } from "xstate";
import * as z from "zod";
import type { Command, CommandOf } from "../../../hw/contract/command.js";
import { definePolicy, type EpochEvent } from "../../definition/policy.js";
import { drift } from "./drift.js";
import { evidence, type Signal } from "./evidence.js";
import { explainKeeper, type KeeperStep } from "./explanation.js";
import { withWays } from "./gating.js";
import { isKnown, regret } from "./outlook.js";
import { ranksOf } from "./ranks.js";

interface Context {
  readonly ranks: CommandOf<"line-ranks"> | null;
  readonly ways: number;
  /** Since it last had cause to learn. */
  readonly epochs: number;
}

/** For a core that seldom reads the LLC, it learns for up to so many times as long. */
const MOST_PATIENCE = 10;

const LATE_REST = "A core that reads the LLC a few times an epoch keeps it learning for long.";
const SLOW_START =
  "Where a core reads the LLC a few times an epoch, the lines of its last phase linger.";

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
  }),
  formerParameters: { allowance: 0, freshWeight: 1 },
  hardware: ({ objective }) => ({
    monitors: objective === "energy" ? ["reuse-ages", "umon"] : ["reuse-ages"],
    enforcement: "lowest-rank",
    ...(objective === "energy" && { resizable: ["llc"] }),
    // Unwatched, prefetched lines would seem to earn nothing.
    settings: { "prefetch.monitored": true },
  }),
  clock: { length: 500_000, unit: "cycles" },
  signals: ({ machine, parameters }) =>
    pipe(
      evidence(parameters, (past, now) => drift(past, now, machine)),
      parameters.objective === "energy" ? withWays(machine, parameters) : identity,
    ),
  statechart({ machine, parameters: { patience, gain, freshWeight } }) {
    return setup({
      types,
      guards: {
        newPhase: ({ event }) => event.signal.isNew,
        learntEnough: ({ context: { epochs }, event: { signal } }) =>
          epochs >= MOST_PATIENCE * patience ||
          (epochs >= patience && signal.cores.every((own) => isKnown(own, machine, gain))),
        newRanksWouldPay: ({ context: { ranks, ways }, event }) =>
          !ranks ||
          regret(
            ranks,
            ranksOf(event.signal.cores, freshWeight),
            ways,
            event.signal.cores,
            machine,
          ) > gain,
      },
      actions: {
        rank: enqueueActions(({ context, event, enqueue }) => {
          const ranks = ranksOf(event.signal.cores, freshWeight);
          enqueue.assign({ ranks, epochs: context.epochs + 1 });
          enqueue.emit(ranks);
        }),
        startOver: assign({ epochs: 0 }),
        gate: enqueueActions(({ context, event: { signal }, enqueue }) => {
          const { ways = context.ways } = signal;
          if (ways === context.ways) return;
          enqueue.assign({ ways });
          enqueue.emit({ type: "resize", level: "llc", ways });
        }),
      },
    }).createMachine({
      context: { ranks: null, ways: machine.llc.ways, epochs: 0 },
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
              { actions: "gate" },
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
    breaks: { settles: LATE_REST, delay: LATE_REST, recovers: SLOW_START, budget: SLOW_START },
    howOften: { settles: "rarely", delay: "rarely", recovers: "rarely", budget: "rarely" },
  }),
});
