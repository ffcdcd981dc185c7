import * as z from "zod";
import { sum } from "../../../hw/contract/counts.js";

function thresholds(low: number, high: number, of: string): z.ZodDefault<z.ZodArray<z.ZodNumber>> {
  return z
    .array(z.number().min(0))
    .length(2)
    .refine(([a, b]) => a <= b, "the lower threshold comes first")
    .default([low, high])
    .describe(`The two thresholds of ${of}`);
}

export const classParameters = z.object({
  traffic: thresholds(0.001, 0.006, "LLC accesses in a cycle"),
  misses: thresholds(0.5, 0.75, "the miss ratio"),
  decays: thresholds(0.5, 0.75, "the share of time that its sets are idle"),
});

type Rate = keyof z.output<typeof classParameters>;

export const CLASSES = ["null", "harmless", "harmful", "very-harmful"] as const;
export type Class = (typeof CLASSES)[number];

const WEIGHTS: Record<Class, number> = { null: 0, harmless: 2, harmful: 1, "very-harmful": 0 };

export function classOf(
  rates: Record<Rate, number>,
  given: z.output<typeof classParameters>,
): Class {
  const level = (rate: Rate): number => given[rate].filter((step) => rates[rate] >= step).length;
  const score = level("traffic") * (1 + level("misses") + 2 * level("decays"));
  return score === 0 ? "null" : score <= 3 ? "harmless" : score <= 5 ? "harmful" : "very-harmful";
}

/** Sets in proportion to the weights. Where those add up to less than `floor`, some are left over. */
export function setsFor(classes: readonly Class[], sets: number, floor = 0): number[] {
  const fallback = classes.includes("very-harmful") ? "very-harmful" : "null";
  const usual = classes.map((own) => WEIGHTS[own]);
  const weights = sum(usual) > 0 ? usual : classes.map((own) => (own === fallback ? 1 : 0));
  const total = sum(weights);
  const sizes = weights.map((weight) => Math.floor((weight * sets) / Math.max(total, floor)));
  if (total >= floor) sizes[weights.findLastIndex((weight) => weight > 0)] += sets - sum(sizes);
  return sizes;
}
