import { pipe } from "rxjs";
import * as z from "zod";
import type { CommandOf } from "../../../hw/contract/command.js";
import { sum } from "../../../hw/contract/counts.js";
import { lackOfWays } from "../../../hw/contract/schemes.js";
import { lookahead } from "../../allocators/auction.js";
import { GROVDAL } from "../../definition/credits.js";
import { definePolicy } from "../../definition/policy.js";
import { having } from "../../signals/having.js";
import { required } from "../../signals/reading.js";
import { type Histograms, withAgedHits } from "../../signals/umon-hits.js";
import { commandingFrom } from "../../statecharts/commanding.js";
import { decay } from "../utility/by-shadow-hits.js";

const share = z.number().min(0).max(1);

const parameters = z.object({
  promotion: share.default(0.75).describe("The chance that a hit moves its line up"),
  streamPromotion: share.default(1 / 128).describe("The same for a core that streams"),
  streamMisses: share
    .default(0.25)
    .describe("A core streams above this miss ratio in its shadow tags"),
  streamPosition: z
    .enum(["streams", "cores"])
    .default("streams")
    .describe("A stream inserts at the count of these"),
  decay: decay.default(0.5),
});

interface Signal {
  readonly hits: Histograms;
  readonly missRatios: readonly number[];
}

function pointsFor(
  { hits, missRatios }: Signal,
  given: z.output<typeof parameters>,
): CommandOf<"insertion-points"> {
  const streams = missRatios.map((ratio) => ratio > given.streamMisses);
  const low = given.streamPosition === "cores" ? streams.length : streams.filter(Boolean).length;
  return {
    type: "insertion-points",
    positions: lookahead(hits).map((ways, core) => (streams[core] ? low : ways)),
    promotions: streams.map((is) => (is ? given.streamPromotion : given.promotion)),
  };
}

export const pipp = definePolicy({
  id: "pipp",
  summary:
    "Inserts each core's lines as high as UCP's ways, and lets hits climb one place at a time",
  credit: `Xie and Loh, PIPP: Promotion/Insertion Pseudo-Partitioning, as described by ${GROVDAL}`,
  notes: [
    "The source places a share of n ways both at position n and at n + 1: ours is at n.",
    "It inserts a stream both at the count of streams and at that of cores: policy.streamPosition chooses.",
    "Streams still take part in lookahead, and the miss ratio is the last epoch's alone.",
  ],
  parameters,
  hardware: { monitors: ["umon"], enforcement: "pseudo-partition" },
  refuse: ({ machine }) => lackOfWays(machine, 1)?.replace(/^/, "it "),
  signals: ({ parameters }) =>
    pipe(
      having("umon"),
      withAgedHits(parameters.decay, (hits, { cores }): Signal => {
        const counts = cores.map((core) => required(core, "umon"));
        return {
          hits,
          missRatios: counts.map((own) => own.misses / (own.misses + sum(own.hits) || 1)),
        };
      }),
    ),
  statechart: ({ machine: { cores, llc }, parameters }) =>
    commandingFrom(
      { hits: Array(cores).fill(Array(llc.ways).fill(0)), missRatios: Array(cores).fill(0) },
      (signal: Signal) => pointsFor(signal, parameters),
    ),
  promises: {
    keeps: ["legal", "deterministic", "noise"],
    breaks: {
      settles: "A point jumps as a core's miss ratio crosses that of a stream.",
      recovers: "Nothing pushes out dead lines that lie above all insertion points.",
      delay: "As without the delay.",
    },
    howOften: { settles: "sometimes", recovers: "sometimes", delay: "sometimes" },
  },
});
