import * as z from "zod";
import { CLOCK_UNITS } from "../../../../hw/contract/clock.js";
import type { ChipReadings, CoreReadings } from "../../../../hw/contract/readings.js";
import {
  type Allocation,
  type CoreKnobs,
  LLC_EVENTS,
  type Presence,
} from "../../../../hw/contract/sample.js";
import { LIMITS } from "../../../../hw/feasibility/machine.js";
import { monitors } from "../../../../hw/monitors/catalogue.js";
import { byLevel, byPrivateLevel, count } from "../../../../hw/monitors/readings.js";
import { accountSchema, portraitSchema } from "./accounts.js";

// What a reader takes from a stored log. A field that early logs of a version lack is optional.

export const LOG_VERSION = 1;

/** A field without a line here does not compile, and so cannot be lost in a replay. */
type Stored<Fields> = {
  [Key in keyof Fields]-?: z.ZodOptional<z.ZodType<NonNullable<Fields[Key]>>>;
};

function readingsAt(scope: "core"): Stored<CoreReadings>;
function readingsAt(scope: "chip"): Stored<ChipReadings>;
function readingsAt(scope: "core" | "chip"): object {
  const own = monitors.filter((monitor) => monitor.scope === scope);
  return Object.fromEntries(own.map(({ id, reading }) => [id, reading?.optional()]));
}

const cache = z.object({ accesses: count, misses: count, writebacks: count });
const active = byLevel(z.object({ sets: count, ways: count })).optional();

const prefetches = z
  .object({
    issued: count,
    useful: count,
    late: count,
    unused: count,
    dropped: count,
    polluting: count.optional(),
  })
  .optional();

const coreCounts = z.object({
  instructions: count,
  cycles: count,
  idleCycles: count.optional(),
  mispredictions: count.optional(),
  stalls: z.object({ branch: count, llc: count, memory: count }).optional(),
  ...byPrivateLevel(cache),
  llc: cache,
  prefetches: z.object({ l2: prefetches, llc: prefetches }).optional(),
  llcEvents: z.partialRecord(z.enum(LLC_EVENTS), count).optional(),
  coherence: z
    .object({
      invalidations: count,
      misses: count,
      falseSharing: count,
      upgrades: count,
      transfers: count,
      heldElsewhere: count,
    })
    .optional(),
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

const knobs = {
  mhz: count.optional(),
  bandwidth: count.optional(),
  prefetchDegree: count.optional(),
  prefetchDistance: count.optional(),
} satisfies Stored<CoreKnobs>;

const presence = {
  idle: z.boolean().optional(),
  program: count.optional(),
  programChanged: z.boolean().optional(),
} satisfies Stored<Presence>;

const coreSample = coreCounts.extend({
  ipc: count,
  ...allocation,
  ...knobs,
  ...presence,
  active,
  ...readingsAt("core"),
});

const part = z.object({ staticJoules: count, dynamicJoules: count });

const settingValues = z.record(z.string(), z.unknown());

const sample = z.object({
  epoch: z.int(),
  warmup: z.boolean().optional(),
  seconds: count,
  mhz: count.optional(),
  active,
  rule: z.string().optional(),
  configured: z.record(z.string(), settingValues).optional(),
  awake: count.optional(),
  cores: z.array(coreSample),
  ...readingsAt("chip"),
  energy: z
    .object({
      joules: count,
      watts: count,
      cacheJoules: count,
      parts: z.object({
        cores: part,
        ...byLevel(part).shape,
        monitors: part.optional(),
        memory: part,
      }),
    })
    .optional(),
});

/** The judge of commands knows the machine, and this does not. */
const decision = z.object({
  state: z.string(),
  commands: z.array(z.unknown()),
  values: z.record(z.string(), z.unknown()).optional(),
});

const loggedCore = coreSample.extend({
  name: z.string(),
  seconds: count.optional(),
  restarts: count,
  overrun: coreCounts.optional(),
  programs: z.array(coreCounts.extend({ program: z.int().min(0).max(LIMITS.programs) })).optional(),
});

const epochSchema = sample.extend({
  warmup: z.boolean(),
  cores: z.array(loggedCore),
  memory: coreCounts.shape.memory,
  overrun: z.object({ joules: count }).optional(),
  seen: sample.optional(),
  ...decision.shape,
  account: accountSchema.optional(),
});

/** The keys that an epoch or one of its cores may have, and that a user's monitor therefore cannot. */
export const SAMPLE_KEYS = [epochSchema, loggedCore].flatMap(({ shape }) => Object.keys(shape));

/** With the readings of a user's monitors. The run has checked those, and a reader has no schema for them. */
export function epochSchemaWith(monitorIds: readonly string[]): z.ZodType<StoredEpoch> {
  if (monitorIds.length === 0) return epochSchema;
  const readings = z.object(Object.fromEntries(monitorIds.map((id) => [id, z.json()])));
  return epochSchema.extend({
    cores: z.array(loggedCore.and(readings)),
    seen: sample.extend({ cores: z.array(coreSample.and(readings)) }).optional(),
  });
}

const customPart = z.object({
  kind: z.enum(["monitor", "replacement", "prefetcher"]),
  summary: z.string(),
  needsPcs: z.boolean(),
  settings: settingValues,
  reading: settingValues.optional(),
});

const input = z.object({
  name: z.string(),
  workload: z.string().optional(),
  format: z.string().optional(),
  instructions: count.optional(),
});

export const headerSchema = z.object({
  version: z.literal(LOG_VERSION),
  policy: z.string(),
  policyFile: z.string().optional(),
  // The reader of machine settings checks the rest of it.
  machine: z.looseObject({
    cores: z.int().min(1).max(LIMITS.cores),
    monitorTables: z
      .array(
        z.object({
          level: z.enum(["l1i", "l1d", "l2", "llc"]),
          bytes: count,
          share: count,
          isShared: z.boolean().optional(),
        }),
      )
      .optional(),
    resizable: z.array(z.enum(["l1i", "l1d", "l2", "llc"])).optional(),
    enforcement: z.string().optional(),
    parts: z.record(z.string(), customPart).optional(),
    alternatives: z.array(z.string()).optional(),
    perCore: z.array(z.looseObject({})).min(1).optional(),
  }),
  parameters: z.record(z.string(), z.unknown()),
  settings: z.record(z.string(), z.unknown()).default({}),
  clock: z.object({ length: z.int().min(1), unit: z.enum(CLOCK_UNITS) }),
  seed: z.int().min(0),
  warmup: z.int().min(0),
  monitors: z.array(z.string()),
  plant: z.record(z.string(), z.unknown()).optional(),
  inputs: z.array(
    input.extend({ sequence: z.array(z.union([z.object({ idle: count }), input])).optional() }),
  ),
  initial: decision,
  portrait: portraitSchema.optional(),
});

/** Its figures are the sums of the epochs. */
export const resultSchema = z.object({
  result: z.object({ notes: z.array(z.string()).default([]) }),
});

export type StoredEpoch = z.output<typeof epochSchema>;
