import { MORETO } from "../../definition/credits.js";
import { definePolicy } from "../../definition/policy.js";
import { byShadowHits } from "../utility/by-shadow-hits.js";

export const mlpipcDcp = definePolicy({
  id: "mlpipc-dcp",
  summary: "As mlp-dcp, with each core's stall multiplied by its IPC",
  credit: MORETO,
  notes: ["The source does not say over what time the IPC is taken: ours is the last epoch's."],
  hardware: { monitors: ["mlp-sdh", "cpi"], enforcement: "way-mask" },
  ...byShadowHits({ allocator: "optimal", tags: "mlp-sdh", weight: ({ ipc }) => ipc }),
  promises: ({ parameters: { minWays } }) => ({
    minWays,
    keeps: ["legal", "deterministic", "settles", "delay", "no-starvation"],
    breaks: {
      recovers:
        "A core that has more ways runs faster and so bids more, which keeps a latecomer out.",
      noise: "A way goes back and forth between bids that are nearly equal.",
    },
    howOften: { recovers: "rarely", noise: "sometimes" },
  }),
});
