import * as z from "zod";
import { idsOf } from "../../../controllers/definition/ids.js";
import { MOST_PREFETCH_DEGREE, MOST_PREFETCH_DISTANCE } from "../../../hw/contract/core-knobs.js";
import type { CacheDescription } from "../../../hw/contract/description.js";
import type { PartSettings, ReplacementId } from "../../../hw/contract/ids.js";
import { idsIn } from "../../../hw/contract/parts.js";
import { enforcers } from "../../../hw/enforcement/catalogue.js";
import { LIMITS } from "../../../hw/feasibility/machine.js";
import { monitors } from "../../../hw/monitors/catalogue.js";
import { prefetchers } from "../../../hw/prefetch/catalogue.js";
import { replacementOrders, replacementPolicies } from "../../../hw/replacement/catalogue.js";
import { bytes, KIB, MIB, whole } from "../../base/settings/quantities.js";
import { dvfsSchema } from "./dvfs-table.js";
import { energySchema } from "./energy-table.js";
import { schemesSchema } from "./schemes.js";
import { branchesSchema, dramSchema, pagingSchema } from "./timing-schemas.js";

type CacheShape = {
  [Key in keyof CacheDescription]: z.ZodDefault<z.ZodType<CacheDescription<ReplacementId>[Key]>>;
};

function cache(size: number, ways: number, latency: number, wake: number): z.ZodObject<CacheShape> {
  return z.object({
    size: bytes(4, LIMITS.cacheBytes, size).describe("Capacity"),
    ways: whole(1, LIMITS.ways, ways).describe("Associativity"),
    latency: whole(0, 10_000, latency).describe("Cycles that a lookup adds to the levels above"),
    replacement: z.enum(idsIn(replacementOrders)).default("lru").describe("Victim choice"),
    writePolicy: z
      .enum(["write-back", "write-through"])
      .default("write-back")
      .describe("When a store reaches the next level"),
    writeAllocate: z.boolean().default(true).describe("Whether a write that misses takes a line"),
    writesPromote: z
      .boolean()
      .default(true)
      .describe("Whether a write that hits counts as a use, under lru"),
    wakeCycles: whole(0, 1e7, wake).describe("Cycles to power one way up"),
  });
}

const ports = z.int().min(1).max(64).optional();

const prefetcher = z
  .enum(["none", ...idsIn(prefetchers)])
  .default("none")
  .describe("What fetches lines for it ahead of the loads");

/** Each part declares the type of its group beside the schema. */
const partSettings: { [Group in keyof PartSettings]: z.ZodType<PartSettings[Group]> } =
  Object.assign(
    {},
    ...[...monitors, ...replacementPolicies, ...prefetchers].flatMap(({ settings = {} }) =>
      Object.entries(settings).map(([group, schema]) => ({ [group]: schema.prefault({}) })),
    ),
  );

export const machineSchema = z.object({
  line: bytes(4, 64 * KIB, 64).describe("Line size at every level, a power of two"),
  l1i: cache(32 * KIB, 8, 4, 110).prefault({}),
  l1d: cache(32 * KIB, 8, 4, 110).prefault({}),
  l2: cache(256 * KIB, 8, 8, 110)
    .extend({ prefetcher })
    .prefault({}),
  llc: cache(2 * MIB, 16, 20, 1010)
    .extend({
      replacement: z.enum(idsIn(replacementPolicies)).default("lru").describe("Victim choice"),
      prefetcher,
      inclusion: z
        .enum(["non-inclusive", "inclusive", "exclusive"])
        .default("non-inclusive")
        .describe("How its content relates to the private caches'"),
      indexing: z
        .enum(["modulo", "xor"])
        .default("modulo")
        .describe("Whether upper address bits are folded into the set number"),
      array: z
        .enum(["set-associative", "zcache"])
        .default("set-associative")
        .describe("Where a line may be. With a zcache, llc.ways is the depth of the shadow tags"),
    })
    .prefault({}),
  core: z
    .object({
      width: whole(1, 64, 4).describe("Instructions dispatched per cycle"),
      rob: whole(1, 65_536, 128).describe("Instructions in the window"),
      fetchQueue: whole(0, 4096, 0).describe("Instructions fetched past one that missed"),
      retireCycles: whole(0, 10_000, 0).describe(
        "From a result until its place in the window is free",
      ),
      registers: z
        .int()
        .min(1)
        .max(65_536)
        .optional()
        .describe("Physical registers; by default as many as the window needs"),
      renamesPc: z
        .boolean()
        .default(false)
        .describe("Whether each branch takes a physical register and waits for the one before"),
      mshrs: whole(1, 1024, 16).describe("Data requests outstanding beyond the private caches"),
      loadPorts: ports.describe("Loads that start in a cycle; by default any number"),
      storePorts: ports.describe(
        "Stores that execute in a cycle, in order; by default any, in any order",
      ),
      storeQueue: whole(1, 65_536, 56).describe("Stores that may wait to leave the core"),
      forwardCycles: whole(0, 10_000, 4).describe("From a queued store's data to a load of it"),
      mhz: z
        .number()
        .min(1)
        .max(100_000)
        .default(2000)
        .describe("Nominal clock of cores and caches"),
    })
    .prefault({}),
  branches: branchesSchema.prefault({}),
  paging: pagingSchema.prefault({}),
  memory: z
    .object({
      latencyNs: z.number().min(0).max(1e6).default(100).describe("Latency without load"),
      gbPerSecond: z.number().min(0.001).default(12.8).describe("Bandwidth, in 10^9 bytes"),
      banks: z
        .int()
        .min(0)
        .max(1024)
        .optional()
        .describe(
          "Each is busy for a whole access; by default none, 4 with destructive reads, or 32 with rows",
        ),
      writeBuffer: z
        .boolean()
        .default(true)
        .describe("Whether a victim waits in a line at its bank while the read goes first"),
      reads: z
        .enum(["conventional", "delayed", "immediate", "no-cost", "hwang"])
        .default("conventional")
        .describe("How a line gets back after a destructive read, which takes half the latency"),
      embedded: z
        .boolean()
        .default(false)
        .describe("Whether its default energy is that of DRAM on the chip"),
      ...dramSchema.shape,
    })
    .prefault({}),
  gating: z
    .object({
      pick: z
        .enum(["highest", "random"])
        .default("highest")
        .describe("Which ways a cache gives up, unless the policy says"),
      walkCycles: whole(0, 1000, 1).describe("Cycles for each line of a way that is emptied"),
    })
    .prefault({}),
  dvfs: dvfsSchema.prefault({}),
  energy: energySchema.prefault({}),
  prefetch: z
    .object({
      monitored: z
        .boolean()
        .default(false)
        .describe("Whether the monitors count prefetches as accesses"),
      degree: z
        .int()
        .min(0)
        .max(MOST_PREFETCH_DEGREE)
        .optional()
        .describe("Lines that a prefetcher asks for at once; by default its own number"),
      distance: z
        .int()
        .min(1)
        .max(MOST_PREFETCH_DISTANCE)
        .optional()
        .describe("Strides by which it runs ahead; by default its own number"),
    })
    .prefault({}),
  bandwidth: z
    .object({
      least: whole(1, 100, 10).describe("The lowest percentage that a core can be limited to"),
      step: whole(1, 100, 10).describe("A limit is rounded up to a multiple of this"),
    })
    .prefault({}),
  ...partSettings,
  ...schemesSchema.shape,
  addressSpaces: z
    .array(z.int().min(0).max(1e6))
    .min(1)
    .optional()
    .describe("For all cores or for each: cores with one number share their lines; 0 shares none"),
  coherence: z
    .enum(["mesi", "none"])
    .default("mesi")
    .describe("How the private caches of cores that share lines are kept coherent"),
  directory: z
    .object({
      invalidateCycles: whole(0, 1e6, 25).describe(
        "What invalidating other cores' clean copies adds to the LLC's latency",
      ),
      transferCycles: whole(0, 1e6, 40).describe(
        "What getting a dirty line from another core adds to it",
      ),
    })
    .prefault({}),
  barriers: z
    .array(z.int().min(0).max(1e13))
    .min(1)
    .optional()
    .describe("Instructions between barriers, for all cores or for each; 0 takes no part"),
  enforcement: z
    .enum(idsOf(enforcers))
    .optional()
    .describe("How a partition is held; by default as the policy says"),
});
