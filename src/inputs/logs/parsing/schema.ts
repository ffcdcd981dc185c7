import * as z from "zod";
import { idsOf } from "../../../../controllers/definition/ids.js";
import { AGE_BANDS } from "../../../../hw/contract/ages.js";
import { CLOCK_UNITS } from "../../../../hw/contract/clock.js";
import type { ChipReadings, CoreReadings } from "../../../../hw/contract/readings.js";
import { type Allocation, LLC_EVENTS } from "../../../../hw/contract/sample.js";
import { LIMITS } from "../../../../hw/feasibility/machine.js";
import { monitors } from "../../../../hw/monitors/catalogue.js";

// What a reader takes from a stored log. A field that early logs of a version lack is optional.

export const LOG_VERSION = 1;

const count = z.number().min(0);
const counts = z.array(count);
const ages = z.object({
  hits: counts.length(AGE_BANDS),
  waits: counts.length(AGE_BANDS),
  dropped: count,
});

function byPrivateLevel<Value extends z.ZodType>(
  value: Value,
): Record<"l1i" | "l1d" | "l2", z.ZodOptional<Value>> {
  return { l1i: value.optional(), l1d: value.optional(), l2: value.optional() };
}

function byLevel<Value extends z.ZodType>(
  value: Value,
): z.ZodObject<Record<"l1i" | "l1d" | "l2" | "llc", z.ZodOptional<Value>>> {
  return z.object({ ...byPrivateLevel(value), llc: value.optional() });
}

const umon = z.object({ hits: counts, misses: count });

const mean = z.object({ sum: count, count });

/** A monitor without a line here does not compile, and so cannot be lost in a replay. */
type Stored<Readings> = { [Id in keyof Readings]-?: z.ZodType<Readings[Id] | undefined> };

const coreReadings = {
  umon: umon.optional(),
  occupancy: z.object({ lines: count }).optional(),
  "way-counters": z.object(byPrivateLevel(z.array(umon.extend({ sets: count })))).optional(),
  "locality-d": byLevel(z.object({ mru: z.number(), lru: z.number() })).optional(),
  "mlp-sdh": umon.optional(),
  opacu: z.object({ bursts: counts, actual: count, missCycles: count, window: count }).optional(),
  "victim-tag-monitor": z.object({ hits: counts }).optional(),
  "mcfq-profilers": z.object({ mlp: mean, occupancy: mean }).optional(),
  barriers: z
    .object({
      passed: count,
      computeCycles: count,
      waitCycles: count,
      idleCycles: count,
      instructionsLeft: count,
    })
    .optional(),
  duel: z.object({ psel: count }).optional(),
  "deep-umon": umon.optional(),
  "reuse-ages": z.object({ fresh: ages, reused: ages, misses: count, ticks: count }).optional(),
  "marginal-gain-counters": z.object({ hits: counts }).optional(),
  "shadow-tag-monitor": z.object({ gain: count, loss: count, nextLoss: count }).optional(),
  "set-margins": z.object({ gain: counts, loss: counts }).optional(),
  "set-usage-monitor": z.object({ used: counts }).optional(),
  "set-decay": z.object({ decays: count, looks: count }).optional(),
  "index-entropy": z.object({ bits: count }).optional(),
} satisfies Stored<CoreReadings>;

const chipReadings = {
  "reuse-sampler": z.object({ distances: counts, infinite: count }).optional(),
  "plru-way-counters": umon.optional(),
  "cpi-regression": z.object({ n: count, x: count, y: count, xx: count, xy: count }).optional(),
  "shadow-policy": z.object({ accesses: count, misses: count, otherMisses: count }).optional(),
} satisfies Stored<ChipReadings>;

const cache = z.object({ accesses: count, misses: count, writebacks: count });
const active = byLevel(z.object({ sets: count, ways: count })).optional();

const prefetches = z
  .object({ issued: count, useful: count, late: count, unused: count, dropped: count })
  .optional();

const coreCounts = z.object({
  instructions: count,
  cycles: count,
  mispredictions: count.optional(),
  stalls: z.object({ branch: count, llc: count, memory: count }).optional(),
  ...byPrivateLevel(cache),
  llc: cache,
  prefetches: z.object({ l2: prefetches, llc: prefetches }).optional(),
  llcEvents: z.partialRecord(z.enum(LLC_EVENTS), count).optional(),
  memory: z.object({ reads: count, writes: count }).optional(),
});

const allocation = {
  ways: count.optional(),
  mask: z
    .string()
    .regex(/^0x[\da-f]+$/i)
    .optional(),
  insertion: count.optional(),
  promotion: count.optional(),
  reservedWays: count.optional(),
  meanWays: count.optional(),
  banks: count.optional(),
  lines: count.optional(),
  shadowLines: count.optional(),
  shadowShare: count.optional(),
  evictionProbability: count.optional(),
  ranks: z.string().optional(),
  sets: count.optional(),
  firstSet: count.optional(),
  sharedSets: count.optional(),
} satisfies Stored<Allocation>;

const coreSample = coreCounts.extend({ ipc: count, ...allocation, active, ...coreReadings });

const part = z.object({ staticJoules: count, dynamicJoules: count });

const sample = z.object({
  epoch: z.int(),
  warmup: z.boolean().optional(),
  seconds: count,
  mhz: count.optional(),
  active,
  rule: z.string().optional(),
  awake: count.optional(),
  cores: z.array(coreSample),
  ...chipReadings,
  energy: z
    .object({
      joules: count,
      watts: count,
      cacheJoules: count,
      parts: z.object({ cores: part, ...byLevel(part).shape, memory: part }),
    })
    .optional(),
});

/** The judge of commands knows the machine, and this does not. */
const decision = z.object({ state: z.string(), commands: z.array(z.unknown()) });

export const epochSchema = sample.extend({
  warmup: z.boolean(),
  cores: z.array(
    coreSample.extend({
      name: z.string(),
      seconds: count.optional(),
      restarts: count,
      overrun: coreCounts.optional(),
    }),
  ),
  memory: coreCounts.shape.memory,
  overrun: z.object({ joules: count }).optional(),
  seen: sample.optional(),
  ...decision.shape,
});

export const headerSchema = z.object({
  version: z.literal(LOG_VERSION),
  policy: z.string(),
  policyFile: z.string().optional(),
  // The reader of machine settings checks the rest of it.
  machine: z.looseObject({
    cores: z.int().min(1).max(LIMITS.cores),
    resizable: z.array(z.enum(["l1i", "l1d", "l2", "llc"])).optional(),
    enforcement: z.string().optional(),
  }),
  parameters: z.record(z.string(), z.unknown()),
  settings: z.record(z.string(), z.unknown()).default({}),
  clock: z.object({ length: z.int().min(1), unit: z.enum(CLOCK_UNITS) }),
  seed: z.int().min(0),
  warmup: z.int().min(0),
  monitors: z.array(z.enum(idsOf(monitors))),
  plant: z.record(z.string(), z.unknown()).optional(),
  inputs: z.array(
    z.object({
      name: z.string(),
      workload: z.string().optional(),
      format: z.string().optional(),
      instructions: count.optional(),
    }),
  ),
  initial: decision,
});

/** Its figures are the sums of the epochs. */
export const resultSchema = z.object({
  result: z.object({ notes: z.array(z.string()).default([]) }),
});

export type StoredEpoch = z.output<typeof epochSchema>;
