import { assign, enqueueActions, setup } from "xstate";
import * as z from "zod";
import type { Command } from "../../../hw/contract/command.js";
import { evenSplit } from "../../allocators/even-split.js";
import { definePolicy, type EpochEvent } from "../../definition/policy.js";
import { laddersOf, type Rungs, resizeCommands, topRungs } from "../multi-level/ladders.js";
import { type Counters, levelCounts } from "../multi-level/level-counts.js";
import { throttling, throttlingParameters } from "./throttling.js";
import { CHOI_AND_YEUNG, withoutL1d } from "./way-selection.js";

interface Context {
  /** The private caches' share of the thresholds. */
  readonly weight: number;
  readonly llcWays: readonly number[];
  readonly sizes: readonly Rungs[];
  readonly published: readonly Rungs[];
}

const types: { context?: Context; events?: EpochEvent<Counters>; emitted?: Command } = {};

export const scrWtt = definePolicy({
  id: "scr-wtt",
  summary:
    "Runs lp-pws and coop-llc-resizing, each with its threshold cut to its share of the saving",
  credit: CHOI_AND_YEUNG,
  notes: [
    "Each trial holds the other level at its baseline: full L1Ds, or UCP's partition.",
    "A negative saving counts as 0. With no saving, and before the first trial, the weights are equal.",
    "The weights are renewed with the LLC's partition, and held in between.",
  ],
  parameters: throttlingParameters.extend({
    llcPeriod: z.int().min(1).default(5).describe("Epochs between moves of the LLC"),
  }),
  hardware: {
    monitors: ["umon", "way-counters"],
    resizable: ["l1d", "llc"],
    enforcement: "way-ownership",
  },
  clock: { length: 1_000_000, unit: "cycles" },
  refuse: ({ machine }) => withoutL1d(machine),
  signals: ({ machine, parameters: { llcPeriod } }) =>
    levelCounts(machine, laddersOf(machine, false), (level) => (level === "llc" ? llcPeriod : 1)),
  statechart({ machine, parameters }) {
    const ladders = laddersOf(machine, false);
    const scheme = throttling(machine, ladders, parameters);
    const llcWays = evenSplit(machine.llc.ways, machine.cores);
    const sizes = llcWays.map((ways) => topRungs(ladders, ways));
    return setup({
      types,
      guards: { llcIsDue: ({ event }) => event.signal.epochs % parameters.llcPeriod === 0 },
      actions: {
        weighTrials: assign({ weight: ({ event }) => scheme.weigh(event.signal.cores) }),
        resizeLlc: assign({
          llcWays: ({ context, event }) => scheme.llcWays(event.signal.cores, context.weight),
        }),
        resizeL1s: assign({
          sizes: ({ context, event }) =>
            scheme.sizes(event.signal.cores, context.weight, context.llcWays),
        }),
        publish: enqueueActions(({ context, enqueue }) => {
          const commands = resizeCommands(machine, ladders, context.sizes, context.published);
          for (const command of commands) enqueue.emit(command);
          enqueue.assign({ published: context.sizes });
        }),
      },
    }).createMachine({
      context: { weight: 0.5, llcWays, sizes, published: sizes },
      entry: "publish",
      initial: "holding",
      states: { holding: {}, reweighted: {} },
      on: {
        epoch: [
          {
            guard: "llcIsDue",
            target: ".reweighted",
            actions: ["weighTrials", "resizeLlc", "resizeL1s", "publish"],
          },
          { target: ".holding", actions: ["resizeL1s", "publish"] },
        ],
      },
    });
  },
  promises: {
    minWays: 1,
    keeps: ["legal", "deterministic", "no-starvation"],
    breaks: {
      settles: "Two cores take turns to give up a way, since the one that has it is faster.",
      recovers:
        "A core that has more ways runs faster and so bids more, which keeps a latecomer out.",
      noise: "The last way of the allowance goes back and forth between like cores.",
      delay: "As without the delay, with twice the period.",
    },
    howOften: { settles: "rarely", recovers: "rarely", delay: "rarely" },
  },
});
