import * as z from "zod";
import { definePolicy, type Step } from "../../definition/policy.js";
import type { Allocated } from "../../statecharts/allocating.js";
import { repartitioning } from "../../statecharts/repartitioning.js";
import { explainResizing } from "./explanation.js";
import { laddersOf, llcWaysOf, topRungs } from "./ladders.js";
import { type Counters, levelCounts } from "./level-counts.js";
import { minPerformance } from "./parameters.js";
import { CHOI, pegModel } from "./peg-model.js";
import { pegPartition, ucpPartition } from "./peg-partition.js";

export const pcp = definePolicy({
  id: "pcp",
  summary: "Starts from UCP's partition, and gates the ways that save most power for their AMAT",
  credit: CHOI,
  notes: [
    "The source's loop would not end on a move over budget: ours stops when no PEG is above 0.",
    "Its last round can break the bound on weighted speedup: ours undoes that round.",
    "A core's budget caps its whole rise in AMAT since UCP's partition.",
    "A core grows only for a real gain, and growth that also saves power comes first.",
  ],
  parameters: z.object({ minPerformance }),
  hardware: { monitors: ["umon"], resizable: ["llc"], enforcement: "way-ownership" },
  clock: { length: 10_000_000, unit: "cycles" },
  signals: ({ machine }) => levelCounts(machine, laddersOf(machine, false)),
  statechart({ machine, parameters }) {
    const ladders = laddersOf(machine, false);
    const modelOf = pegModel(machine, ladders);
    return repartitioning(machine, ({ cores }: Counters) => {
      const ucp = ucpPartition(cores).map((ways) => topRungs(ladders, ways));
      return pegPartition(cores.map(modelOf), ucp, ucp, parameters.minPerformance).map(llcWaysOf);
    });
  },
  explain(
    { signal: { cores }, context }: Step<Counters, Allocated<readonly number[]>>,
    { machine },
  ) {
    const ladders = laddersOf(machine, false);
    const [before, after] = [context.previous, context.setting].map((ways) =>
      ways.map((own) => topRungs(ladders, own)),
    );
    const start = `UCP would give the cores ${ucpPartition(cores).join(", ")} ways`;
    return explainResizing(
      { ladders, counts: cores, models: cores.map(pegModel(machine, ladders)), before, after },
      `${start}, and it gates those of them that save most power for their AMAT.`,
      `${start}. Gating what the bound allows of those leads to the same split as before.`,
    );
  },
  promises: ({ parameters }) => ({
    minWays: 1,
    slowdown: 1 - parameters.minPerformance,
    reference: "ucp",
    keeps: ["legal", "deterministic", "no-starvation"],
    breaks: {
      settles: "Nothing damps it, and a core's speed feeds back into its offers.",
      recovers:
        "A core that has more ways runs faster and so bids more, which keeps a latecomer out.",
      noise: "An offer at the edge of the budget is taken in some epochs only.",
      delay: "As without the delay.",
      budget: "AMAT understates the loss of a fast core whose misses do not overlap.",
    },
    howOften: {
      settles: "rarely",
      recovers: "rarely",
      noise: "rarely",
      delay: "rarely",
      budget: "rarely",
    },
  }),
});
