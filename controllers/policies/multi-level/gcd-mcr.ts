import { definePolicy } from "../../definition/policy.js";
import { descending, explainDescent, outlook } from "./descending.js";
import { descentParameters } from "./parameters.js";
import { CHOI } from "./peg-model.js";

export const gcdMcr = definePolicy({
  id: "gcd-mcr",
  summary:
    "One core: shrinks the level that saves most power for its AMAT, and restarts from full size",
  credit: CHOI,
  notes: [
    "The source chains its period tests so that only the L1 would move: ours are independent.",
    "Offers come from a level's last whole period, or from the epochs so far, against the present balance.",
    "A move that saves power and adds no AMAT has an infinite PEG. Ties go to the larger saving, then the upper level.",
    "The filter rounds down, and a reset bypasses it.",
    "The source does not say how it predicts an L1 with fewer sets: ours has shadow tags for each set count.",
    "In a cache-filtered trace, AMAT is taken per instruction, and only the LLC shrinks.",
    "It keeps the full sizes through the warm-up, as the source does.",
    "The source grows only at a reset, and does not count the lines that gating loses. `grow` is ours, and does both.",
  ],
  parameters: descentParameters,
  hardware: ({ levels }) => ({ monitors: ["umon", "way-counters"], resizable: levels }),
  clock: { length: 200_000, unit: "cycles" },
  refuse({ machine: { cores, resizable }, parameters: { levels } }) {
    if (!resizable) return `the machine has no ${levels.join(" or ")}. Choose other policy.levels`;
    if (cores === 1) return undefined;
    return `it is for one core, and there are ${cores}. Give one --workload or --trace, or use gcd-cmp-mcr`;
  },
  signals: outlook,
  statechart: (given) => descending(given, "vertical"),
  explain: explainDescent,
  promises: ({ parameters }) => ({
    slowdown: 1 - parameters.minPerformance,
    keeps: ["legal", "deterministic", "recovers", "noise"],
    breaks: {
      settles:
        "Each reset returns to full size, so a steady program gives a sawtooth as long as the reset period.",
      delay: "As without the delay.",
      budget: "AMAT understates the loss of a fast core whose misses do not overlap.",
    },
    howOften: { budget: "rarely" },
  }),
});
