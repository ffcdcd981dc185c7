import * as z from "zod";
import { sum } from "../../../hw/contract/counts.js";
import { thresholdedLookahead } from "../../allocators/auction.js";
import { definePolicy } from "../../definition/policy.js";
import { waysText } from "../../definition/reasons.js";
import { type Histograms, umonHits } from "../../signals/umon-hits.js";
import { repartitioning } from "../../statecharts/repartitioning.js";
import { type Repartition, utilityReason } from "../utility/explanation.js";
import { CHOI_AND_YEUNG } from "./way-selection.js";

export const tLlc = z
  .number()
  .min(0)
  .default(0.12)
  .describe("Allocation stops at a bid below this share of the last; 0 is UCP");

export const coopLlcResizing = definePolicy({
  id: "coop-llc-resizing",
  summary: "UCP that stops giving ways when their utility drops, and gates the rest",
  credit: `Cooperative partitioning by Sundararajan et al., as used by ${CHOI_AND_YEUNG}`,
  notes: [
    "The source prints no rule: ours stops when a round's winning gain per way is 0, or below tLlc times the last round's.",
    "The original's gradual hand-over of ways is not built: a way that changes hands is flushed.",
  ],
  parameters: z.object({ tLlc }),
  hardware: { monitors: ["umon"], resizable: ["llc"], enforcement: "way-ownership" },
  signals: umonHits,
  statechart: ({ machine, parameters }) =>
    repartitioning(machine, (hits: Histograms) => thresholdedLookahead(parameters.tLlc)(hits)),
  explain(step: Repartition, { machine }) {
    const gated = machine.llc.ways - sum(step.context.setting);
    const rest =
      gated > 0 ? ` The bids fell below the threshold with ${waysText(gated)} left to gate.` : "";
    return { reason: utilityReason(step, "hits") + rest, values: {} };
  },
  promises: {
    minWays: 1,
    keeps: ["legal", "deterministic", "settles", "no-starvation"],
    breaks: {
      recovers:
        "A core that has more ways runs faster and so bids more, which keeps a latecomer out.",
      noise: "A way goes back and forth between bids that are nearly equal.",
      delay: "Cores with nearly equal bids swap a way.",
    },
    howOften: { recovers: "rarely", noise: "rarely", delay: "rarely" },
  },
});
