import { filter, map, pipe } from "rxjs";
import * as z from "zod";
import type { Sample } from "../../../../hw/contract/sample.js";
import { definePolicy } from "../../../definition/policy.js";
import { CAT } from "../clusters.js";
import { activitiesIn } from "./activity.js";
import { modes } from "./modes.js";

const parameters = z.object({
  classes: z.int().min(2).max(1024).default(4).describe("The most classes of service that it uses"),
  minWays: z.int().min(1).default(1).describe("The width of a streaming core's mask"),
  streamRate: z
    .number()
    .positive()
    .default(10)
    .describe("A core streams if it brings in so many lines in 1,000 cycles"),
  throttle: z
    .int()
    .min(1)
    .max(100)
    .default(50)
    .describe("The bandwidth limit that it tries on a streaming core, in per cent; 100 for none"),
  gain: z
    .number()
    .positive()
    .max(1)
    .default(0.02)
    .describe("A tighter limit stays if the cores' relative gains in IPC add up to this"),
});

export const keeperCat = definePolicy({
  id: "keeper-cat",
  summary:
    "Fences streaming jobs by the counters that pqos gives, and tries narrower masks and bandwidth limits",
  notes: [
    "It is our own design. It has run on the simulated machine and on logs, and never on RDT hardware.",
    "It tries limits only where samples show its masks in force. On a log it only fences, in the state `advising`.",
  ],
  parameters,
  hardware: CAT,
  refuse: ({ machine: { llc }, parameters: { minWays } }) =>
    minWays > llc.ways
      ? `policy.minWays is ${minWays}, but the LLC has ${llc.ways} ways`
      : undefined,
  signals: ({ machine }) =>
    pipe(
      map((sample: Sample) => activitiesIn(sample, machine)),
      filter((cores) => cores !== undefined),
    ),
  statechart({ machine: { cores, llc, bandwidth }, parameters: given }) {
    // As the hardware rounds it, so that a sample shows the value that was commanded.
    const steps = Math.ceil(Math.max(given.throttle, bandwidth.least) / bandwidth.step);
    const throttle = Math.min(100, steps * bandwidth.step);
    return modes({ ...given, throttle, cores, ways: llc.ways });
  },
  promises: ({ parameters: { minWays } }) => ({
    minWays,
    keeps: ["legal", "deterministic", "settles", "recovers", "noise", "delay", "no-starvation"],
  }),
});
