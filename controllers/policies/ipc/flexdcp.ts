import * as z from "zod";
import { MORETO } from "../../definition/credits.js";
import { definePolicy } from "../../definition/policy.js";
import { repartitioning } from "../../statecharts/repartitioning.js";
import { bestFor, objective } from "./objectives.js";
import { type Projections, projections } from "./projection.js";

export const flexdcp = definePolicy({
  id: "flexdcp",
  summary: "The best throughput, weighted speedup or fairness, by each core's predicted IPC",
  credit: MORETO,
  notes: [
    "The source does not say when the counters are cleared: ours are in every epoch.",
    "It charges 5,000 cycles for a decision, a thousandth of an epoch: ours charges none.",
  ],
  parameters: z.object({ objective }),
  hardware: { monitors: ["opacu", "cpi"], enforcement: "way-mask" },
  signals: ({ machine }) => projections(machine),
  statechart: ({ machine, parameters }) =>
    repartitioning(machine, (curves: Projections, current) =>
      bestFor(parameters.objective, curves, current),
    ),
  promises: {
    minWays: 1,
    keeps: ["legal", "deterministic", "no-starvation"],
    breaks: {
      settles: "It takes a refill for the program's own curve, and moves the ways back.",
      recovers: "Where shadow tags promise more than the ways give, it sees no need to move.",
      noise: "Nothing damps it, so noise moves ways between cores whose curves are nearly equal.",
      delay: "As without the delay.",
    },
    howOften: { settles: "rarely", recovers: "rarely", delay: "rarely" },
  },
});
