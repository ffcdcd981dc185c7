import { GROVDAL } from "../../definition/credits.js";
import { definePolicy } from "../../definition/policy.js";
import { byShadowHits } from "./by-shadow-hits.js";

export const ucp = definePolicy({
  id: "ucp",
  summary: "Utility-based partitioning: ways go to the cores whose shadow tags promise most hits",
  credit: `Qureshi and Patt, Utility-Based Cache Partitioning, as described by ${GROVDAL}`,
  notes: [
    "The source gives no start: ours is an even split.",
    "The source gives no tie-break: ours favours the core with fewer ways, then the lower core.",
    "Its lookahead starts from no ways, against its own minimum of one: ours starts at the minimum.",
  ],
  hardware: { monitors: ["umon"], enforcement: "quota-lru" },
  ...byShadowHits({ allocator: "lookahead" }),
  promises: ({ parameters: { minWays } }) => ({
    minWays,
    keeps: ["legal", "deterministic", "settles", "no-starvation"],
    breaks: {
      recovers:
        "A core that has more ways runs faster and so bids more, which keeps a latecomer out.",
      noise: "A way goes back and forth between bids that are nearly equal.",
      delay: "Two cores with nearly equal bids swap a way in every epoch.",
    },
    howOften: { recovers: "rarely", noise: "rarely", delay: "rarely" },
  }),
});
