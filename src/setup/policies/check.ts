import * as z from "zod";
import type { Policy, Setup } from "../../../controllers/definition/policy.js";
import { PROPERTY_NAMES, type Promises } from "../../../controllers/definition/promises.js";
import type { CustomProperty } from "../../../controllers/definition/property.js";
import { CLOCK_UNITS, type Clock } from "../../../hw/contract/clock.js";
import type { Hardware } from "../../../hw/contract/hardware.js";
import type { AnyPart } from "../../../hw/parts/installed.js";
import { blamePolicy, InputError, quote, suggest } from "../../base/errors.js";
import { clashOfIds, hardwareSchema, splitHardware } from "./hardware.js";

const method = z.custom((value) => typeof value === "function", "must be a function").optional();

const needsSchema = z.object({
  hardware: hardwareSchema,
  clock: z.strictObject({ length: z.int().min(1), unit: z.enum(CLOCK_UNITS) }),
});

const propertyName = z.string();
const predicate = z.custom((value) => typeof value === "function", "must be a function");
const flag = z.boolean().optional();

const propertySchema = z.strictObject({
  kind: z.literal("waykeeper-property", "must be a value made by defineProperty"),
  name: z
    .string()
    .regex(/^[\w-]+$/, "a name has letters, digits and hyphens")
    .refine(
      (name) => !PROPERTY_NAMES.some((own) => own === name),
      "a built-in property has that name",
    ),
  summary: z.string().optional(),
  runs: z.strictObject({ change: flag, noise: flag, delay: flag, faults: flag }).optional(),
  holds: z.union([predicate, z.array(predicate)]),
});

export function isProperty(value: unknown): value is CustomProperty {
  return propertySchema.pick({ kind: true }).loose().safeParse(value).success;
}

export function checkProperty(value: CustomProperty, origin: string): CustomProperty {
  check(propertySchema, value, origin);
  return value;
}

const promisesSchema = z
  .strictObject({
    keeps: z.array(propertyName).optional(),
    breaks: z.partialRecord(propertyName, z.string()).optional(),
    howOften: z.partialRecord(propertyName, z.enum(["sometimes", "rarely"])).optional(),
    minWays: z.int().min(1).optional(),
    slowdown: z.number().min(0).max(1).optional(),
    watts: z.union([z.number().gt(0), z.literal("reference")]).optional(),
    covers: z.enum(["system", "chip"]).optional(),
    reference: z.string().optional(),
    harm: z.number().min(0).max(1).optional(),
    properties: z.array(propertySchema).optional(),
    service: z
      .array(
        z.strictObject({
          core: z.int().min(0),
          share: z.number().min(0).max(1),
          fullIpc: z.number().gt(0).optional(),
        }),
      )
      .optional(),
  })
  .superRefine(({ keeps = [], breaks = {}, properties = [] }, context) => {
    const known = [...PROPERTY_NAMES, ...properties.map(({ name }) => name)];
    for (const [key, names] of Object.entries({ keeps, breaks: Object.keys(breaks) })) {
      const at = names.findIndex((name) => !known.includes(name));
      if (at < 0) continue;
      const message = `there is no property ${quote(names[at])}. ${suggest(names[at], known)}`;
      context.addIssue({ code: "custom", message, path: key === "keeps" ? [key, at] : [key] });
    }
  })
  .refine(
    ({ keeps = [], breaks = {} }) => !keeps.some((name) => name in breaks),
    "a property cannot be under both keeps and breaks",
  )
  .refine(
    ({ breaks = {}, howOften = {} }) => Object.keys(howOften).every((name) => name in breaks),
    "a property under howOften must be under breaks too",
  );

/** A user's file is not type-checked when it loads, so its policy is checked here. */
const policySchema = z.strictObject({
  kind: z.literal("waykeeper-policy"),
  id: z.string().min(1),
  summary: z.string(),
  credit: z.string().optional(),
  notes: z.array(z.string()).optional(),
  parameters: z.custom((value) => value instanceof z.ZodObject, "must be a z.object").optional(),
  formerParameters: z.record(z.string(), z.unknown()).optional(),
  hardware: z.unknown(),
  clock: z.unknown(),
  refuse: method,
  signals: method,
  statechart: method,
  values: method,
  explain: method,
  inputs: method,
  program: z.string().optional(),
  promises: z.unknown().optional(),
});

const plainParts = needsSchema.extend({ promises: promisesSchema }).partial();

const brand = policySchema.pick({ kind: true }).loose();

export function isPolicy(value: unknown): value is Policy {
  return brand.safeParse(value).success;
}

export function checkPolicy(value: unknown, origin: string): Policy {
  if (!isPolicy(value)) throw new InputError(`${origin} is not a value made by definePolicy`);
  check(policySchema, value, origin);
  // Those that depend on the parameters are checked once there are some.
  const plain = Object.entries(value).filter(([, part]) => typeof part !== "function");
  check(plainParts, Object.fromEntries(plain), origin);
  return value;
}

export interface Needs {
  readonly hardware: Hardware;
  /** The parts that the policy brings itself, with their code. */
  readonly parts: readonly AnyPart[];
  readonly clock: Clock;
}

export function needsOf(
  { id, hardware, clock }: Policy,
  parameters: Record<string, unknown>,
): Needs {
  const needs = blamePolicy(id, () => ({
    hardware: typeof hardware === "function" ? hardware(parameters) : hardware,
    clock: typeof clock === "function" ? clock(parameters) : clock,
  }));
  check(needsSchema, needs, `policy ${id}`);
  const split = splitHardware(needs.hardware);
  const clash = clashOfIds(split.parts);
  if (clash) throw new InputError(`policy ${id}: hardware: ${clash}`);
  return { ...split, clock: needs.clock };
}

export function promisesOf({ id, promises = {} }: Policy, setup: Setup): Promises {
  const given = blamePolicy(id, () =>
    typeof promises === "function" ? promises(setup) : promises,
  );
  check(plainParts, { promises: given }, `policy ${id}`);
  const stray = given.service?.find(({ core }) => core >= setup.machine.cores);
  if (stray) {
    throw new InputError(
      `policy ${id}: promises.service names core ${stray.core}, which this run lacks`,
    );
  }
  return given;
}

function check(schema: z.ZodType, value: unknown, origin: string): void {
  const [issue] = schema.safeParse(value).error?.issues ?? [];
  if (!issue) return;
  const field = issue.path.length > 0 ? `${issue.path.join(".")}: ` : "";
  throw new InputError(`${origin}: ${field}${issue.message}`);
}
