import { definePolicy } from "../../definition/policy.js";
import { byShadowHits } from "../utility/by-shadow-hits.js";
import { KASERIDIS, KASERIDIS_CLOCK, mlpOf } from "./profiles.js";

export const mlpUcp = definePolicy({
  id: "mlp-ucp",
  summary: "UCP with each core's hits divided by its MLP",
  credit: KASERIDIS,
  notes: [
    "The source's algorithm lacks the division that its equation has, and starts from no ways: ours mends both.",
    "It does not say whose instructions time an epoch: ours counts all cores'.",
    "Its MLP is counted at the L1, so it includes misses that an inner cache serves.",
  ],
  hardware: { monitors: ["umon", "mcfq-profilers"], enforcement: "quota-lru" },
  clock: KASERIDIS_CLOCK,
  ...byShadowHits({
    allocator: "lookahead",
    decay: 0,
    needs: ["mcfq-profilers"],
    weight: (core) => 1 / mlpOf(core),
  }),
  promises: ({ parameters: { minWays } }) => ({
    minWays,
    keeps: ["legal", "deterministic", "recovers", "no-starvation"],
    breaks: {
      settles:
        "It keeps no history, so two cores with nearly equal bids swap a way in every epoch.",
      noise: "A way goes back and forth between bids that are nearly equal.",
      delay: "As without the delay.",
    },
    howOften: { settles: "sometimes", noise: "sometimes", delay: "sometimes" },
  }),
});
