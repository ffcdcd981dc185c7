import * as z from "zod";
import { definePolicy } from "../../definition/policy.js";
import { descending, explainDescent, outlook } from "./descending.js";
import { descentParameters } from "./parameters.js";
import { CHOI } from "./peg-model.js";

export const gcdCmpMcr = definePolicy({
  id: "gcd-cmp-mcr",
  summary: "Shrinks all cores' private caches as gcd-mcr does, and sizes their LLC shares with pcp",
  credit: CHOI,
  notes: [
    "The source restates no defaults: ours are those of gcd-mcr, with the filter on the private levels.",
    "It charges each move to the pool twice: ours once. The pool is the sum of the cores' budgets, anew each epoch.",
    "PCP compares full private caches under UCP with the private sizes in force.",
    "The source starts from UCP's partition: ours takes that after 1, 2, 4, 8 and 16 epochs, from the counts so far.",
    "Horizontal grouping bounds no single core's slowdown.",
    "It keeps the full sizes through the warm-up, as the source does.",
    "The source grows only at a reset, and does not count the lines that gating loses. `grow` is ours, and does both.",
  ],
  parameters: z.object({
    grouping: z
      .enum(["horizontal", "vertical"])
      .default("horizontal")
      .describe("Whether a level's caches compete for one pooled budget, or a core's for its own"),
    ...descentParameters.shape,
  }),
  hardware: ({ levels }) => ({
    monitors: ["umon", "way-counters"],
    resizable: [...levels, "llc"],
    enforcement: "way-ownership",
  }),
  clock: { length: 200_000, unit: "cycles" },
  signals: outlook,
  statechart: (given) => descending(given, given.parameters.grouping),
  explain: explainDescent,
  promises: ({ parameters }) => ({
    minWays: 1,
    slowdown: 1 - parameters.minPerformance,
    reference: "ucp",
    keeps: ["legal", "deterministic", "noise", "no-starvation"],
    breaks: {
      settles:
        "Each reset returns to full size, so a steady program gives a sawtooth as long as the reset period.",
      recovers:
        "A core that has more ways runs faster and so bids more, which keeps a latecomer out.",
      delay: "As without the delay.",
      budget: "Its bound is on AMAT, which can understate the loss.",
    },
    howOften: { recovers: "rarely", budget: "rarely" },
  }),
});
