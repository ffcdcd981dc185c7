import { definePolicy } from "../../definition/policy.js";
import { budgeting } from "./budgeting.js";
import { explainBudgeting } from "./explanation.js";
import { forecasts } from "./forecast.js";
import { shapesOf } from "./miss-ratios.js";
import { budgetingParameters, stepsOf } from "./parameters.js";

export const cachePowerBudgeting = definePolicy({
  id: "cache-power-budgeting",
  summary:
    "Gates part of the LLC, and spends the power on frequency, when that is predicted to be faster",
  credit: "Sen and Wood, Cache Power Budgeting for Performance",
  notes: [
    "The source prints neither the sampler's procedure nor the hit functions: ours are a reconstruction. FIFO is predicted as LRU.",
    "It evaluates one decision. Reverting and throttling are its proposals; the states and the tolerance are ours.",
    "It has no thermal model. Under `maxCelsius`, our budget is at most the power that would reach the limit in one time constant. Give `minBoost` too, so that it can go below the nominal frequency.",
    "Its interval of 1 s is longer than most simulations, so ours is 1 M cycles. An epoch is cut into at least 32 samples of CPI.",
    "Short epochs are pooled until the LLC could have filled. Until then, a smaller cache is taken to miss on every access.",
    "A predicted miss rate is the measured one plus the model's change, so that the model's bias cancels.",
    "After a change it ignores an epoch, and more while misses are high and the lost lines are not yet back.",
    "The preset slope, which it does not give, is the memory latency over the cores and `mlp`.",
    "It has no hold-off, so a lasting misprediction makes it retry for ever. `holdOff` repairs that.",
    "If no shape fits the budget, ours takes the one that draws least.",
    "`perCore` is ours. It takes each core's stalls from its counters in place of the CPI line, and shares the budget out as `maxbips` does.",
  ],
  parameters: budgetingParameters,
  hardware: ({ predictor, maxCelsius }) => ({
    monitors: [
      predictor,
      "cpi-regression",
      ...(maxCelsius === undefined ? [] : ["temperature" as const]),
    ],
    resizable: ["llc"],
  }),
  clock: { length: 1_000_000, unit: "cycles" },
  refuse({ machine, parameters }) {
    const { predictor, watts, maxCelsius } = parameters;
    const { ambientCelsius } = machine.thermal;
    if (maxCelsius !== undefined && maxCelsius <= ambientCelsius)
      return `policy.maxCelsius must be above thermal.ambientCelsius, which is ${ambientCelsius}`;
    if (
      maxCelsius === undefined &&
      typeof watts !== "number" &&
      stepsOf(machine, parameters).every((mhz) => mhz <= machine.core.mhz)
    ) {
      return "it has no higher frequency to spend power on. Add one to dvfs.mhz, within policy.maxBoost";
    }
    const fewestSets = Math.min(...shapesOf(machine, predictor).map(({ sets }) => sets));
    if (predictor !== "reuse-sampler" || machine.reuse.groups <= fewestSets) return undefined;
    return `its smallest LLC has ${fewestSets} sets, so reuse.groups must be at most that`;
  },
  signals: forecasts,
  statechart: budgeting,
  explain: explainBudgeting,
  promises: ({ parameters: { watts, budget } }) => ({
    watts: typeof watts === "number" ? watts : "reference",
    covers: budget === "system" ? "system" : "chip",
    keeps: ["legal", "deterministic"],
    breaks: {
      settles:
        "Under a lasting misprediction it reverts and retries for ever; with `holdOff`, ever more rarely.",
      recovers: "Where the cache refills slowly, it retries a small shape for ever.",
      noise: "Under a gap, noise sets off retries.",
      delay: "It retries as without the delay.",
      budget: "Where the cache refills slowly, it stays above the baseline's power.",
    },
    howOften: { recovers: "rarely", noise: "rarely", budget: "rarely" },
  }),
});
