import * as z from "zod";
import { idsOf } from "../../controllers/ids.js";
import { CLOCK_UNITS } from "../../hw/contract/clock.js";
import { monitors } from "../../hw/monitors/catalogue.js";
import { parseClock } from "../settings/quantities.js";
import { formats } from "../traces/catalogue.js";

/** Keeps every count, and every time in ticks, exact in a double. */
export const MOST_INSTRUCTIONS = 1e13;

const formatId = z.enum(formats.map(({ id }) => id));

const epoch = z.coerce.string().transform((text, context) => {
  const clock = parseClock(text);
  if (clock) return clock;
  const units = CLOCK_UNITS.join(", ");
  context.addIssue(`an epoch is a whole number from 1, then perhaps a unit (${units})`);
  return z.NEVER;
});

/** The flags of `run` and `compare` that are plain values. */
export const optionsSchema = z.object({
  format: formatId.optional(),
  instructions: z.int().min(1).max(MOST_INSTRUCTIONS).optional(),
  warmup: z.int().min(0).max(MOST_INSTRUCTIONS).default(0),
  epoch: epoch.optional(),
  epochs: z.int().min(1).optional(),
  monitor: z.array(z.enum(idsOf(monitors))).default([]),
  seed: z
    .int()
    .min(0)
    .max(2 ** 32 - 1)
    .default(1),
});

export const OPTION_NAMES = idsOf(optionsSchema.shape);

export type Options = z.output<typeof optionsSchema>;
