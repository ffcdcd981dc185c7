import * as z from "zod";
import { CHECK_PREFIX, under } from "../base/settings/prefixes.js";
import { readSettings, type Setting } from "../base/settings/settings.js";

const share = z.number().min(0).max(1);

/** What `--set check.NAME` reaches. */
export const checkSchema = z.object({
  epochs: z
    .int()
    .min(2)
    .max(100_000)
    .default(150)
    .describe("The time that a controller has to act"),
  loss: share.default(0.05).describe("`recovers`: the share of speed that may stay lost"),
  noise: share.default(0.02).describe("`noise`: the most by which a count is off, as a share"),
  changes: share
    .default(0.1)
    .describe("`noise`: the share of epochs in which it may cause a change"),
  delay: z.int().min(1).max(1000).default(1).describe("`delay`: the epochs that commands are late"),
  grace: z.int().min(0).default(3).describe("`no-starvation`: epochs in a row below the minimum"),
  slack: share.default(0.01).describe("`budget`: the share by which a bound may be passed"),
  minWays: z.int().min(1).optional().describe("In place of what the policy promises"),
  slowdown: share.optional().describe("Likewise"),
  watts: z.number().gt(0).optional().describe("Likewise"),
  harm: share
    .optional()
    .describe(
      "`no-harm`: the share of weighted speedup that may be lost; by default the policy's promise, or 0.05",
    ),
  against: z
    .string()
    .optional()
    .describe(
      "`no-harm` and the worst case: a policy to hold it against, in place of lru and an even split",
    ),
  transitions: z
    .int()
    .min(0)
    .max(1e7)
    .default(10_000)
    .describe("The most that are taken to explore a statechart"),
  shrinking: z
    .int()
    .min(0)
    .default(400)
    .describe(
      "Shrinking stops after runs with so many cores in all, a long run counting as several",
    ),
  property: z.string().optional().describe("In a counterexample: the property that `run` judges"),
  definedIn: z
    .string()
    .optional()
    .describe("The file that defines it, relative to the counterexample"),
});

export type Tolerances = z.output<typeof checkSchema>;

export function readTolerances(settings: readonly Setting[]): Tolerances {
  return readSettings(checkSchema, under(CHECK_PREFIX, settings), CHECK_PREFIX);
}
