import * as z from "zod";
import { idsOf } from "../../controllers/definition/ids.js";
import { CLOCK_UNITS } from "../../hw/contract/clock.js";
import { idsIn } from "../../hw/contract/parts.js";
import { LIMITS } from "../../hw/feasibility/machine.js";
import { monitors } from "../../hw/monitors/catalogue.js";
import { messageOf } from "../base/errors.js";
import { parseClock } from "../base/settings/quantities.js";
import { formatList, formatNamed, formats } from "../inputs/traces/catalogue.js";

/** Keeps every count, and every time in ticks, exact in a double. */
export const MOST_INSTRUCTIONS = 1e13;

const formatId = z
  .string()
  .meta({ anyOf: [{ enum: formats.map(({ id }) => id) }, { pattern: "^columns:" }] })
  .transform((text, context) => {
    try {
      return formatNamed(text)?.id ?? text;
    } catch (error) {
      context.addIssue(messageOf(error));
      return z.NEVER;
    }
  });

const epoch = z.coerce.string().transform((text, context) => {
  const clock = parseClock(text);
  if (clock) return clock;
  const units = CLOCK_UNITS.join(", ");
  context.addIssue(`an epoch is a whole number from 1, then perhaps a unit (${units})`);
  return z.NEVER;
});

/** The flags of `run` and `compare` that are plain values. */
export const optionsSchema = z.object({
  format: formatId.optional().describe(`Of the traces, where content cannot tell: ${formatList()}`),
  splitThreads: z.boolean().default(false).describe("Whether each thread of a trace gets a core"),
  instructions: z.int().min(1).max(MOST_INSTRUCTIONS).optional().describe("Measured per core"),
  warmup: z
    .int()
    .min(0)
    .max(MOST_INSTRUCTIONS)
    .default(0)
    .describe("Instructions per core before measuring"),
  skip: z
    .int()
    .min(0)
    .max(MOST_INSTRUCTIONS)
    .optional()
    .describe("Instructions at the start of a trace that are not run at all"),
  copies: z
    .int()
    .min(1)
    .max(LIMITS.cores)
    .optional()
    .describe("The cores that each program is put on"),
  epoch: epoch.optional().describe("A count, then perhaps a unit; by default the policy's"),
  epochs: z.int().min(1).optional().describe("Ends the run after so many measured epochs"),
  baseline: z
    .string()
    .trim()
    .min(1)
    .optional()
    .describe("For compare and sweep: the policy that the others are held against; by default lru"),
  regret: z
    .boolean()
    .default(false)
    .describe("For compare and sweep: whether to hold each policy against hindsight"),
  monitor: z
    .array(z.enum(idsIn(monitors)))
    .default([])
    .describe("Monitors to log besides the policy's"),
  seed: z
    .int()
    .min(0)
    .max(2 ** 32 - 1)
    .default(1)
    .describe("For workloads and all random choices"),
});

export const OPTION_NAMES = idsOf(optionsSchema.shape);

export type Options = z.output<typeof optionsSchema>;
