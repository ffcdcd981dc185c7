import { map, pipe } from "rxjs";
import * as z from "zod";
import type { CoreSample } from "../../../hw/contract/sample.js";
import { idsOf } from "../../definition/ids.js";
import { definePolicy, type Step } from "../../definition/policy.js";
import { about } from "../../definition/reasons.js";
import { combinations } from "../../signals/combinations.js";
import { having } from "../../signals/having.js";
import type { Allocated } from "../../statecharts/allocating.js";
import { repartitioning } from "../../statecharts/repartitioning.js";
import { FEWEST_WAYS, KOTERA, requirement } from "./locality.js";
import { moveWay, tooFewWays, trade } from "./trade.js";

const METRICS = {
  locality: (core: CoreSample): number => requirement([core], "llc") ?? 0,
  "miss-rate": ({ llc }: CoreSample): number =>
    llc.accesses === 0 ? 0 : llc.misses / llc.accesses,
  accesses: ({ llc }: CoreSample): number => llc.accesses,
};

export const wayAlloc = definePolicy({
  id: "way-alloc",
  summary: "Each epoch, the core whose hits lie deeper in the LRU stack takes a way from the other",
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
  signals: ({ parameters: { metric } }) =>
    pipe(
      having(metric === "locality" ? "locality-d" : "llc"),
      map(({ cores }) => cores.map(METRICS[metric])),
    ),
  // Only the order of the needs counts.
  inputs: ({ machine: { cores } }) =>
    combinations(
      Array.from({ length: cores }, (_, rank) => rank),
      cores,
    ),
  statechart: ({ machine }) =>
    repartitioning(machine, (needs: number[], ways) => moveWay(ways, trade(needs, ways))),
  explain({ signal, context }: Step<number[], Allocated<readonly number[]>>, { parameters }) {
    const move = trade(signal, context.previous);
    const need = parameters.metric === "locality" ? "D" : parameters.metric;
    const reason = move
      ? `Core ${move.receiver} has the highest ${need} (${about(signal[move.receiver])}), and takes a way from core ${move.donor} (${about(signal[move.donor])}).`
      : `No way moves: no core that can spare one has a lower ${need} than another.`;
    return { reason, values: { [need]: signal } };
  },
  promises: {
    minWays: FEWEST_WAYS,
    keeps: ["legal", "deterministic", "no-starvation"],
    breaks: {
      settles: "It has no dead band, so it cycles with period 2 where two cores' D cross.",
      recovers: "A loop that lost its ways shows no hits, and never gets them back.",
      noise: "Noise breaks an exact tie of D in every epoch.",
      delay: "It cycles as without the delay, often over more ways.",
    },
    howOften: { recovers: "rarely" },
  },
});
