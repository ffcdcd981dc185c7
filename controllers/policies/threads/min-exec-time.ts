import * as z from "zod";
import { MORETO } from "../../definition/credits.js";
import { definePolicy, type PolicyDefinition } from "../../definition/policy.js";
import { type Balancer, balancing, EACH_BARRIER, lackOfThreads } from "./balancing.js";
import { type ProjectedTimes, projectedTimes } from "./progress.js";

const parameters = z.object({
  gain: z
    .number()
    .min(0)
    .max(1)
    .default(0.05)
    .describe("The share of an iteration's time that a new partition must promise to save"),
});

/** Gives each way to the thread that would be last. With curves that never rise, none is better. */
export function feedSlowest(curves: readonly (readonly number[])[]): {
  ways: number[];
  time: number;
} {
  const ways = curves.map(() => 1);
  for (let free = curves[0].length - curves.length; ; free--) {
    const times = curves.map((curve, thread) => curve[ways[thread] - 1]);
    const time = Math.max(...times);
    if (free === 0) return { ways, time };
    ways[times.indexOf(time)]++;
  }
}

function curvesOf(times: readonly number[], { factors }: ProjectedTimes): number[][] {
  return times.map((time, thread) => factors[thread].map((factor) => time * factor));
}

/** The partition for the iteration that has just ended, if it would have saved enough. */
function better(signal: ProjectedTimes, gain: number): number[] | undefined {
  if (!signal.iteration) return undefined;
  const { ways, time } = feedSlowest(curvesOf(signal.iteration, signal));
  return time < (1 - gain) * Math.max(...signal.iteration) ? ways : undefined;
}

function byProjections(
  nextWith: (gain: number) => Balancer<ProjectedTimes>["next"],
): Omit<PolicyDefinition<typeof parameters, ProjectedTimes>, "id" | "summary"> {
  return {
    credit: MORETO,
    parameters,
    hardware: { monitors: ["barriers", "opacu"], enforcement: "way-mask" },
    refuse: ({ machine }) => lackOfThreads(machine),
    signals: ({ machine }) => projectedTimes(machine),
    statechart: ({ parameters: { gain } }) =>
      balancing<ProjectedTimes>({ first: (signal) => better(signal, gain), next: nextWith(gain) }),
  };
}

export const minExecTime = definePolicy({
  id: "min-exec-time",
  summary: "At each barrier, takes the partition that predicts the shortest iteration",
  notes: [
    "The source does not say how to predict from a shared cache: ours starts from the bursts of its real misses.",
    "Its text and its algorithm differ: as in the algorithm, the gain is over the last iteration.",
  ],
  clock: EACH_BARRIER,
  ...byProjections((gain) => (signal, ways) => better(signal, gain) ?? ways),
  promises: {
    minWays: 1,
    keeps: ["legal", "deterministic", "no-starvation"],
    breaks: {
      settles:
        "Where shadow tags promise more than the ways give, each partition seems to beat the last.",
      recovers: "It never goes back to sharing, or to a partition that promises too little.",
      noise: "Noise lifts a gain over its threshold now and then.",
      delay: "As without the delay.",
    },
    howOften: { settles: "rarely", recovers: "rarely", noise: "rarely", delay: "rarely" },
  },
});

export const dynamicMinExecTime = definePolicy({
  id: "dynamic-min-exec-time",
  summary: "As min-exec-time, but in each epoch and by the time that each thread has left",
  notes: ["The source does not say when sharing ends: ours has the test of min-exec-time."],
  ...byProjections(
    () => (signal, ways) =>
      signal.remaining.some((time) => time > 0)
        ? feedSlowest(curvesOf(signal.remaining, signal)).ways
        : ways,
  ),
  promises: {
    minWays: 1,
    keeps: ["legal", "deterministic", "no-starvation"],
    breaks: {
      settles: "The ways swing to whichever thread has not yet arrived.",
      recovers: "It never goes back to sharing.",
      noise: "Noise adds to its swings.",
      delay: "It swings as without the delay.",
    },
    howOften: { recovers: "rarely", noise: "rarely" },
  },
});
