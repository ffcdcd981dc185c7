import * as z from "zod";
import { evenSplit } from "../../allocators/even-split.js";
import { definePolicy, type Step } from "../../definition/policy.js";
import { about } from "../../definition/reasons.js";
import { type Allocated, allocating } from "../../statecharts/allocating.js";
import { explainResizing } from "../multi-level/explanation.js";
import { laddersOf, type Rungs, resizeCommands, topRungs } from "../multi-level/ladders.js";
import { type Counters, levelCounts } from "../multi-level/level-counts.js";
import { cachePowerModel } from "./l1-resizing.js";
import { throttling, throttlingParameters } from "./throttling.js";
import { CHOI_AND_YEUNG, withoutL1d } from "./way-selection.js";

interface Setting {
  /** The private caches' share of the thresholds. */
  readonly weight: number;
  readonly llcWays: readonly number[];
  readonly sizes: readonly Rungs[];
}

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
    return allocating<Counters, Setting>({
      initial: { weight: 0.5, llcWays, sizes },
      allocate({ cores, epochs }, last) {
        const isLlcDue = epochs % parameters.llcPeriod === 0;
        const weight = isLlcDue ? scheme.weigh(cores) : last.weight;
        const ways = isLlcDue ? scheme.llcWays(cores, weight) : last.llcWays;
        return { weight, llcWays: ways, sizes: scheme.sizes(cores, weight, ways) };
      },
      commands: (next, last) => resizeCommands(machine, ladders, next.sizes, last.sizes),
    });
  },
  explain({ signal: { cores }, context }: Step<Counters, Allocated<Setting>>, { machine }) {
    const ladders = laddersOf(machine, false);
    const models = cores.map(cachePowerModel(machine, ladders));
    const { setting, previous } = context;
    const shares = `The L1Ds have ${about(100 * setting.weight)}% of the thresholds and the LLC the rest, by what each would save alone.`;
    return explainResizing(
      { ladders, counts: cores, models, before: previous.sizes, after: setting.sizes },
      shares,
      `${shares} Within those, no size changes.`,
    );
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
