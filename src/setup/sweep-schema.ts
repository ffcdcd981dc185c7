// What an experiment file has under `sweep`.
import * as z from "zod";
import { LIMITS } from "../../hw/feasibility/machine.js";
import { MOST_INSTRUCTIONS, optionsSchema } from "./options.js";

const text = z.string().min(1);
const names = z.array(text).min(1);
const length = z.int().min(1).max(MOST_INSTRUCTIONS);

export const regionSchema = z.object({
  trace: text
    .optional()
    .describe("A file; in a program, a * in its name makes one of each that matches"),
  format: optionsSchema.shape.format,
  workload: text.optional().describe("NAME[:k=v,…]"),
  instructions: length.optional().describe("Measured, in place of the experiment's"),
  weight: z.number().min(0).optional().describe("Of a region"),
});

export const programSchema = regionSchema.omit({ weight: true }).extend({
  name: text.optional().describe("By default its workload's or its file's"),
  class: text.optional().describe("Any word, to draw mixes and group results by"),
  simpoints: text
    .optional()
    .describe(
      "SimPoint's file of intervals, for a whole trace or for a * that matches a trace of each",
    ),
  weights: text.optional().describe("SimPoint's file of their weights"),
  interval: length.optional().describe("The instructions in one of those intervals"),
});

export const mixSchema = z.object({
  name: text.optional().describe("Drawn mixes get a number after it"),
  programs: names
    .optional()
    .describe("One for each core: names from the pool, or built-in workloads"),
  draw: z
    .int()
    .min(1)
    .max(100_000)
    .optional()
    .describe("So many different mixes, drawn from the pool"),
  cores: z.int().min(1).max(LIMITS.cores).optional().describe("The programs in each of those"),
  classes: names
    .max(LIMITS.cores)
    .optional()
    .describe("In place of cores: the class of each core's program"),
  from: names.optional().describe("The programs or classes to draw from; by default all"),
  seed: optionsSchema.shape.seed.describe("Of the draw"),
});

export const PAIRINGS = ["every", "aligned"] as const;

export const gridSchema = z.object({
  seeds: z
    .array(optionsSchema.shape.seed.unwrap())
    .min(1)
    .optional()
    .describe("Each mix runs with each"),
  pairing: z
    .enum(PAIRINGS)
    .default("every")
    .describe("Which regions of a mix's programs run together"),
});
