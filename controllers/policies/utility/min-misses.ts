import { MORETO } from "../../definition/credits.js";
import { definePolicy } from "../../definition/policy.js";
import { byShadowHits } from "./by-shadow-hits.js";

export const minMisses = definePolicy({
  id: "min-misses",
  summary: "The fewest total misses, by an exact search over shadow-tag curves, with way masks",
  credit: MORETO,
  notes: [
    "The source gives no epoch or decay for this baseline: ours are those of its MLP-aware scheme.",
    "The source gives no tie-break: ours keeps the current partition, or favours the lower core.",
  ],
  hardware: { monitors: ["umon"], enforcement: "way-mask" },
  ...byShadowHits({ allocator: "optimal" }),
  promises: ({ parameters: { minWays } }) => ({
    minWays,
    keeps: ["legal", "deterministic", "settles", "delay", "no-starvation"],
    breaks: {
      recovers:
        "A core that has more ways runs faster and so bids more, which keeps a latecomer out.",
      noise: "A way goes back and forth between bids that are nearly equal.",
    },
    howOften: { recovers: "rarely", noise: "rarely" },
  }),
});
