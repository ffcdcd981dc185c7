import { map, pipe } from "rxjs";
import { evenSplit } from "../../allocators/even-split.js";
import { definePolicy } from "../../definition/policy.js";
import { combinations } from "../../signals/combinations.js";
import { having } from "../../signals/having.js";
import { adapting, adaptingParameters, crossedThresholds } from "./adapting.js";
import { type AdaptingStep, explainAdapting } from "./explanation.js";
import { FEWEST_WAYS, KOTERA, requirement } from "./locality.js";
import { tooFewWays } from "./trade.js";

export const wayAllocPower = definePolicy({
  id: "way-alloc-power",
  summary: "Trades ways as way-alloc does, while each core gates its own as way-adaptable does",
  credit: KOTERA,
  notes: [
    "The thresholds are the source's for performance. It also has 0.01 and 0.05, and for energy 0.1 and 0.5.",
    "Trading comes before gating, on the same D, and is skipped by the state at the start of the epoch.",
    "A donor gives a gated way if it has one. A trade resets no state machine.",
    "A core's `ways` in samples and results are its active ones.",
  ],
  parameters: adaptingParameters(0.001, 0.005),
  hardware: {
    monitors: ["locality-d"],
    resizable: ["llc"],
    enforcement: "way-ownership",
    pick: "random",
  },
  clock: { length: 100_000, unit: "accesses" },
  refuse: ({ machine, parameters }) => tooFewWays(machine) ?? crossedThresholds(parameters),
  signals: () =>
    pipe(
      having("locality-d"),
      map(({ cores }) => cores.map((core) => requirement([core], "llc"))),
    ),
  // Two values in each band, since a trade compares cores within a band too.
  inputs: ({ machine, parameters: { t1, t2 } }) =>
    combinations([0, t1 / 2, t1, t2, 2 * t2, 3 * t2], machine.cores),
  statechart: ({ machine: { llc, cores }, parameters }) =>
    adapting(
      {
        names: Array.from({ length: cores }, (_, core) => `core${core}`),
        ways: evenSplit(llc.ways, cores),
        trades: true,
        commands: (ways) => [{ type: "way-quotas", ways, gate: true }],
      },
      parameters,
    ),
  explain: (step: AdaptingStep, { parameters }) =>
    explainAdapting(
      step,
      step.signal.map((_, core) => `core ${core}`),
      parameters,
    ),
  promises: {
    minWays: FEWEST_WAYS,
    keeps: ["legal", "deterministic", "no-starvation"],
    breaks: {
      settles:
        "It cycles where its dead band falls between two sizes: with period 8, or 14 if symmetric.",
      recovers: "A loop over more ways than are on shows no hits, so it stays too small for ever.",
      noise: "Noise breaks an exact tie of D in every epoch.",
      delay: "It cycles as without the delay, and over more ways.",
    },
  },
});
