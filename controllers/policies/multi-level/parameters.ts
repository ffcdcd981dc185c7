import * as z from "zod";
import { DATA_LEVELS, type DataLevel } from "./ladders.js";

export const minPerformance = z
  .number()
  .gt(0)
  .max(1)
  .default(0.99)
  .describe("The share of performance to keep, as AMAT predicts it");

function epochs(fallback: number, meaning: string): z.ZodDefault<z.ZodInt> {
  return z.int().min(1).default(fallback).describe(`Epochs between ${meaning}`);
}

export const descentParameters = z.object({
  minPerformance,
  levels: z
    .array(z.enum(DATA_LEVELS))
    .min(1)
    .default([...DATA_LEVELS])
    .describe("Those that may shrink"),
  l1Period: epochs(1, "moves of the L1D"),
  l2Period: epochs(5, "moves of the L2"),
  llcPeriod: epochs(25, "moves of the LLC"),
  resetPeriod: epochs(125, "returns to full size"),
  filter: z.boolean().default(true).describe("Whether a move goes only half way"),
  grow: z
    .boolean()
    .default(false)
    .describe(
      "Whether it returns to full size when the bound is broken, until the lost time is made up",
    ),
  l1Sets: z.boolean().default(true).describe("Whether the L1D also changes its set count"),
});

export type DescentParameters = z.output<typeof descentParameters>;

export function periodOf(parameters: DescentParameters, level: DataLevel): number {
  return { l1d: parameters.l1Period, l2: parameters.l2Period, llc: parameters.llcPeriod }[level];
}
