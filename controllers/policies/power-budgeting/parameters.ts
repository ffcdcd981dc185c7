import * as z from "zod";
import type { MachineDescription } from "../../../hw/contract/description.js";
import { BUDGETS } from "./dvfs-budget.js";
import { PREDICTORS } from "./miss-ratios.js";

export const budgetingParameters = z.object({
  budget: z
    .enum(BUDGETS)
    .default("system")
    .describe("What the budget covers, and by which equation"),
  watts: z
    .union([z.number().gt(0), z.enum(["baseline", "first"])])
    .default("baseline")
    .describe(
      "The budget: what the workload would now draw at the baseline, or drew in its first interval",
    ),
  maxCelsius: z
    .number()
    .optional()
    .describe("A limit on the chip's temperature, which lowers the budget as the chip nears it"),
  strict: z
    .boolean()
    .default(false)
    .describe("Whether to throttle at once, or if the next interval is over too"),
  minGain: z.number().min(0).default(0.02).describe("The predicted gain above which it moves"),
  tolerance: z
    .number()
    .min(0)
    .max(1)
    .default(0.02)
    .describe("The loss against the baseline above which it reverts"),
  holdOff: z
    .int()
    .min(0)
    .default(0)
    .describe("Intervals for which a reverted shape is barred, doubling each time"),
  minBoost: z
    .number()
    .gt(0)
    .max(1)
    .default(1)
    .describe("The lowest frequency, over the nominal one"),
  maxBoost: z.number().min(1).default(1.25).describe("The highest"),
  perCore: z
    .boolean()
    .default(false)
    .describe("Whether each core gets a frequency of its own, and the LLC keeps the nominal one"),
  predictor: z.enum(PREDICTORS).default("reuse-sampler").describe("Where miss rates come from"),
  minSamples: z.int().min(1).default(100).describe("The fewest samples that it predicts from"),
  mlp: z.number().min(1).default(1).describe("The overlap of misses that the preset slope assumes"),
  warmupEpochs: z
    .int()
    .min(0)
    .default(1)
    .describe("The least epochs that it ignores at the start and after a change"),
});

export type BudgetingParameters = z.output<typeof budgetingParameters>;

/** The frequencies that the controller may choose, rising. */
export function stepsOf(
  { dvfs, core }: MachineDescription,
  { minBoost, maxBoost }: Pick<BudgetingParameters, "minBoost" | "maxBoost">,
): number[] {
  return dvfs.mhz.filter((mhz) => mhz / core.mhz >= minBoost && mhz / core.mhz <= maxBoost + 1e-9);
}
