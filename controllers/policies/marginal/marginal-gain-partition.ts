import { map, pipe } from "rxjs";
import * as z from "zod";
import { setCount } from "../../../hw/contract/geometry.js";
import { restarts } from "../../allocators/restarts.js";
import { definePolicy } from "../../definition/policy.js";
import { age } from "../../signals/age.js";
import { having } from "../../signals/having.js";
import { required } from "../../signals/reading.js";
import type { Histograms } from "../../signals/umon-hits.js";
import { commandingFrom } from "../../statecharts/commanding.js";
import { decay } from "../utility/by-shadow-hits.js";

const SUH = "Suh, Rudolph and Devadas, Dynamic Cache Partitioning for CMP/SMT Systems";

export const marginalGainPartition = definePolicy({
  id: "marginal-gain-partition",
  summary: "Shares the LLC's lines by the hits that each core has at each depth of the real cache",
  credit: SUH,
  notes: [
    "The source keeps the allocation with the most misses, and restarts one unit before a rise: ours keeps the fewest, and restarts at the rise.",
    "Its period is 200,000 memory references before the L1s: ours is three times as many instructions.",
    "Gains are even within a way, so targets are whole ways of lines. The start is an even split.",
  ],
  parameters: z.object({
    decay: decay.default(0.5),
    columns: z
      .boolean()
      .default(false)
      .describe(
        "Whether way masks hold the shares, with at least a way each, in place of line counts",
      ),
  }),
  hardware: ({ columns }) => ({
    monitors: ["marginal-gain-counters"],
    enforcement: columns ? "way-mask" : "block-quota-lru",
  }),
  clock: { length: 600_000, unit: "instructions" },
  signals: ({ parameters }) =>
    pipe(
      having("marginal-gain-counters"),
      map(({ cores }) => cores.map((core) => required(core, "marginal-gain-counters").hits)),
      age(parameters.decay),
    ),
  statechart: ({ machine: { cores, llc, line }, parameters: { columns } }) =>
    commandingFrom(Array(cores).fill(Array(llc.ways).fill(0)), (gains: Histograms) => {
      const ways = restarts(gains, { minWays: columns ? 1 : 0 });
      if (columns) return { type: "way-quotas", ways };
      return { type: "line-targets", lines: ways.map((own) => own * setCount(llc, line)) };
    }),
  promises: {
    keeps: ["legal", "deterministic", "noise"],
    breaks: {
      settles:
        "A core shows its gain only at depths that it holds, so shares creep for hundreds of epochs.",
      recovers: "A core cannot show that it would gain by lines that it lacks.",
      delay: "As without the delay.",
    },
    howOften: { settles: "sometimes", recovers: "sometimes", delay: "sometimes" },
  },
});
