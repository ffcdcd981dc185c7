import { map } from "rxjs";
import * as z from "zod";
import type { CoreSample, Sample } from "../../hw/contract/sample.js";
import { idsOf } from "../ids.js";
import { definePolicy } from "../policy.js";
import { repartitioning } from "../statecharts/repartitioning.js";
import { KOTERA, requirement } from "./locality.js";
import { moveWay, tooFewWays, trade } from "./trade.js";

const METRICS = {
  locality: (core: CoreSample): number => requirement([core], "llc") ?? 0,
  "miss-rate": ({ llc }: CoreSample): number =>
    llc.accesses === 0 ? 0 : llc.misses / llc.accesses,
  accesses: ({ llc }: CoreSample): number => llc.accesses,
};

export const wayAlloc = definePolicy({
  id: "way-alloc",
  summary: "Each epoch, the core with the larger D takes one way from the other",
  credit: KOTERA,
  notes: [
    "The source gives no start or floor: ours are an even split, and two ways.",
    "It has two cores. With more, ours moves a way from the lowest need to the highest.",
    "A way that changes hands is flushed, since its old owner can no longer reach it.",
  ],
  parameters: z.object({
    metric: z.enum(idsOf(METRICS)).default("locality").describe("What is compared"),
  }),
  hardware: ({ metric }) => ({
    monitors: [metric === "locality" ? "locality-d" : "misses"],
    resizable: ["llc"],
    enforcement: "way-ownership",
    pick: "random",
  }),
  clock: { length: 100_000, unit: "accesses" },
  refuse: ({ machine }) => tooFewWays(machine),
  signals: ({ parameters }) => map(({ cores }: Sample) => cores.map(METRICS[parameters.metric])),
  statechart: ({ machine }) =>
    repartitioning(machine, (needs: number[], ways) => moveWay(ways, trade(needs, ways))),
});
