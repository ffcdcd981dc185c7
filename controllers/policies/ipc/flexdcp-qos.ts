import * as z from "zod";
import { MORETO } from "../../definition/credits.js";
import { definePolicy } from "../../definition/policy.js";
import { repartitioning } from "../../statecharts/repartitioning.js";
import { bestFor, objective } from "./objectives.js";
import { fullSpeed, type Projections, projections, waysFor } from "./projection.js";
import { overlongList, serviceOf, targets } from "./service.js";

const parameters = z.object({
  targets: targets.default([0.8]),
  fullIpc: z
    .array(z.number().min(0))
    .optional()
    .describe("From core 0 on: its IPC alone, where that is known; 0 to predict it"),
  mode: z
    .enum(["at-least", "exact"])
    .default("at-least")
    .describe("Whether a core with a target also bids for the spare ways"),
  objective,
});

/** Reserves ways for the targets in core order, and shares the rest by the objective. */
export function withTargets(
  curves: Projections,
  current: readonly number[],
  { targets, fullIpc = [], mode, objective }: z.output<typeof parameters>,
): number[] {
  const ways = curves[0].length;
  let spare = ways - curves.length;
  const least = curves.map((curve, core) => {
    const wanted = waysFor(curve, (targets[core] ?? 0) * (fullIpc[core] || fullSpeed(curve)));
    const more = Math.min(spare, wanted - 1);
    spare -= more;
    return 1 + more;
  });
  const most = least.map((own, core) => (mode === "exact" && targets[core] > 0 ? own : ways));
  return bestFor(objective, curves, current, { least, most });
}

export const flexdcpQos = definePolicy({
  id: "flexdcp-qos",
  summary: "Holds cores at a share of their full speed, and gives the rest to flexdcp",
  credit: MORETO,
  notes: [
    "The source has no rule for targets that do not fit: ours serves the lower core first, and leaves each other a way.",
    "Its text lets a core with a target have spare ways, and its experiment does not: policy.mode chooses.",
    "It takes one step from the prediction, so a target can be missed, as when others use up the bandwidth.",
  ],
  parameters,
  hardware: { monitors: ["opacu", "cpi"], enforcement: "way-mask" },
  refuse: ({ machine, parameters: { targets, fullIpc } }) =>
    overlongList({ targets, fullIpc }, machine.cores),
  signals: ({ machine }) => projections(machine),
  statechart: ({ machine, parameters }) =>
    repartitioning(machine, (curves: Projections, current) =>
      withTargets(curves, current, parameters),
    ),
  promises: ({ parameters: { targets, fullIpc } }) => ({
    minWays: 1,
    service: serviceOf(targets, fullIpc),
    keeps: ["legal", "deterministic", "no-starvation"],
    breaks: {
      settles: "It takes a refill for the program's own curve, and moves the ways back.",
      recovers: "Where shadow tags promise more than the ways give, it sees no need to move.",
      noise: "Nothing damps it, so noise moves ways between cores whose curves are nearly equal.",
      delay: "As without the delay.",
    },
    howOften: { settles: "rarely", recovers: "rarely", delay: "rarely" },
  }),
});
