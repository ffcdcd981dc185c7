import * as z from "zod";
import { idsOf } from "../../controllers/ids.js";
import type { Policy } from "../../controllers/policy.js";
import { CLOCK_UNITS } from "../../hw/contract/clock.js";
import { enforcers } from "../../hw/enforcement/catalogue.js";
import { monitors } from "../../hw/monitors/catalogue.js";
import { replacementRules } from "../../hw/replacement/catalogue.js";
import { InputError } from "../errors.js";

const method = z.custom((value) => typeof value === "function", "must be a function").optional();

/** A user's file is not type-checked when it loads, so its policy is checked here. */
const policySchema = z.strictObject({
  kind: z.literal("waykeeper-policy"),
  id: z.string().min(1),
  summary: z.string(),
  credit: z.string().optional(),
  notes: z.array(z.string()).optional(),
  parameters: z.custom((value) => value instanceof z.ZodObject, "must be a z.object").optional(),
  hardware: z.strictObject({
    monitors: z.array(z.enum(idsOf(monitors))).optional(),
    enforcement: z.enum(idsOf(enforcers)).optional(),
    replacement: z.enum(idsOf(replacementRules)).optional(),
  }),
  clock: z.strictObject({ length: z.int().min(1), unit: z.enum(CLOCK_UNITS) }),
  refuse: method,
  signals: method,
  statechart: method,
});

const brand = policySchema.pick({ kind: true }).loose();

export function isPolicy(value: unknown): value is Policy {
  return brand.safeParse(value).success;
}

export function checkPolicy(value: unknown, origin: string): Policy {
  if (!isPolicy(value)) throw new InputError(`${origin} is not a value made by definePolicy`);
  const [issue] = policySchema.safeParse(value).error?.issues ?? [];
  if (!issue) return value;
  const field = issue.path.length > 0 ? `${issue.path.join(".")}: ` : "";
  throw new InputError(`${origin}: ${field}${issue.message}`);
}
