import { map, pipe, scan } from "rxjs";
import * as z from "zod";
import { memoryCycles } from "../../../hw/contract/latency.js";
import type { Sample } from "../../../hw/contract/sample.js";
import { definePolicy, type Setup } from "../../definition/policy.js";
import { commandingFrom } from "../../statecharts/commanding.js";
import { CAT, nestedMasks } from "./clusters.js";
import { bestClusterings, centreOf, dunnIndex } from "./dunn-index.js";

const parameters = z.object({
  classes: z.int().min(2).max(64).default(4).describe("The most clusters"),
  minWays: z.int().min(1).default(2).describe("Of a cluster that never stalls"),
  index: z
    .enum(["highest", "lowest"])
    .default("highest")
    .describe("Which Dunn index picks the number of clusters"),
  decay: z
    .number()
    .min(0)
    .max(1)
    .default(1)
    .describe("What is kept of earlier epochs' stalls; 1 sums them from the program's start"),
});

type Parameters = z.output<typeof parameters>;

interface History {
  readonly stalled: number;
  readonly cycles: number;
}

/** A new program starts a new history, and an idle core has none. */
function historiesAfter(
  before: readonly History[],
  { cores, mhz }: Sample,
  { machine, parameters: { decay } }: Setup<Parameters>,
): History[] {
  return cores.map(({ stalls, llc, cycles, idleCycles = 0, idle, programChanged }, core) => {
    if (idle) return { stalled: 0, cycles: 0 };
    const kept = programChanged ? 0 : decay;
    const stalled = stalls
      ? stalls.llc + stalls.memory
      : Math.min(cycles, llc.misses * memoryCycles(machine, mhz));
    return {
      stalled: kept * (before[core]?.stalled ?? 0) + stalled,
      cycles: kept * (before[core]?.cycles ?? 0) + cycles - idleCycles,
    };
  });
}

/** Per program, from the share of its cycles that it stalled. A core with no program has none, and may fill any way. */
export function dunnWays(
  stalls: readonly (number | undefined)[],
  all: number,
  { classes, minWays, index }: Omit<Parameters, "decay">,
): number[] {
  const sorted = stalls.flatMap((own) => own ?? []).sort((a, b) => a - b);
  if (!(sorted[sorted.length - 1] > 0)) return stalls.map(() => all);
  const candidates = bestClusterings(sorted, Math.min(classes, sorted.length - 1)).slice(1);
  const merit = (each: (typeof candidates)[number]): number =>
    dunnIndex(each) * (index === "highest" ? 1 : -1);
  const clusters =
    candidates.length > 0
      ? candidates.reduce((best, each) => (merit(each) > merit(best) ? each : best))
      : sorted.map((value) => [value]);
  const greatest = centreOf(clusters[clusters.length - 1]);
  return stalls.map((own) => {
    const cluster = clusters.findLast((values) => own !== undefined && values.includes(own));
    return cluster
      ? Math.round((all - minWays + 1) ** (centreOf(cluster) / greatest) + minWays - 1)
      : all;
  });
}

export const dunn = definePolicy({
  id: "dunn",
  summary:
    "Clusters programs by their stall cycles, and gives nested masks that are wider for those that stall more",
  credit:
    "Selfa et al., Application Clustering Policies to Address System Fairness with Intel's Cache Allocation Technology",
  notes: [
    "The source was not at hand, so ours follows the first author's code. That the source chose the exponential curve of ways is unconfirmed.",
    "That code keeps the lowest Dunn index, which is the worst separation. Ours keeps the highest, unless `index` says otherwise.",
    "It counts all stall cycles. Ours counts those for the LLC and memory, as a share of the cycles since the program started. Where a log has no stalls, each miss counts as one memory latency.",
    "Ours clusters exactly, and gives each of fewer than three programs a cluster. Its interval of 1 s is 5 M cycles here.",
  ],
  parameters,
  hardware: { ...CAT, monitors: ["misses", "cpi"] },
  refuse: ({ machine: { llc }, parameters: { minWays } }) =>
    minWays > llc.ways
      ? `policy.minWays is ${minWays}, but the LLC has ${llc.ways} ways`
      : undefined,
  signals: (setup) =>
    pipe(
      scan((before: History[], sample: Sample) => historiesAfter(before, sample, setup), []),
      map((cores) =>
        cores.map(({ stalled, cycles }) => (cycles > 0 ? stalled / cycles : undefined)),
      ),
    ),
  statechart: ({ machine: { cores, llc }, parameters: given }) =>
    commandingFrom(Array(cores).fill(0), (stalls: readonly (number | undefined)[]) =>
      nestedMasks(dunnWays(stalls, llc.ways, given)),
    ),
  promises: ({ parameters: { minWays } }) => ({
    minWays,
    keeps: ["legal", "deterministic", "noise", "no-starvation"],
    breaks: {
      settles:
        "A cluster that loses ways stalls more and wins them back, ever more rarely as its sums grow.",
      recovers: "It sums stalls from a program's start, so it is slow to follow a change of phase.",
      delay: "As without the delay.",
    },
    howOften: { settles: "sometimes", recovers: "rarely", delay: "sometimes" },
  }),
});
