import { MORETO } from "../../definition/credits.js";
import { definePolicy } from "../../definition/policy.js";
import { byShadowHits } from "../utility/by-shadow-hits.js";

export const mlpDcp = definePolicy({
  id: "mlp-dcp",
  summary: "The least total stall: misses count by how little they overlap, in an exact search",
  credit: MORETO,
  notes: [
    "The source's sum of costs starts one position early, against its own miss curve: ours does not.",
    "A hit is costed without its dependences, so dependent hits in one window seem to overlap.",
  ],
  hardware: { monitors: ["mlp-sdh"], enforcement: "way-mask" },
  ...byShadowHits({ allocator: "optimal", tags: "mlp-sdh" }),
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
