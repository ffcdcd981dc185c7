import * as z from "zod";
import { idsOf } from "../../controllers/ids.js";
import {
  type CacheDescription,
  LEVELS,
  type MachineDescription,
  PRIVATE_LEVELS,
  type PrivateLevel,
  type ReuseDescription,
} from "../../hw/contract/description.js";
import { LIMITS, whyImpossible } from "../../hw/contract/feasibility.js";
import {
  type Geometry,
  geometryOf,
  halvings,
  linesOf,
  SMALLEST_LLC_SHARE,
} from "../../hw/contract/geometry.js";
import type { Hardware } from "../../hw/contract/hardware.js";
import { type EnforcementId, enforcers, takesWays } from "../../hw/enforcement/catalogue.js";
import { replacementRules } from "../../hw/replacement/catalogue.js";
import { InputError } from "../errors.js";
import { dvfsSchema, dvfsTable } from "./dvfs-table.js";
import { energySchema, energyTable } from "./energy-table.js";
import { bytes, KIB, MIB } from "./quantities.js";
import { flatten, readSettings, type Setting } from "./settings.js";

function whole(least: number, most: number, fallback: number): z.ZodDefault<z.ZodInt> {
  return z.int().min(least).max(most).default(fallback);
}

type CacheShape = {
  [Key in keyof CacheDescription]: z.ZodDefault<z.ZodType<CacheDescription[Key]>>;
};

function cache(size: number, ways: number, latency: number, wake: number): z.ZodObject<CacheShape> {
  return z.object({
    size: bytes(4, LIMITS.cacheBytes, size).describe("Capacity"),
    ways: whole(1, LIMITS.ways, ways).describe("Associativity"),
    latency: whole(0, 10_000, latency).describe("Cycles that a lookup adds to the levels above"),
    replacement: z.enum(idsOf(replacementRules)).default("lru").describe("Victim choice"),
    writePolicy: z
      .enum(["write-back", "write-through"])
      .default("write-back")
      .describe("When a store reaches the next level"),
    writeAllocate: z.boolean().default(true).describe("Whether a write that misses takes a line"),
    wakeCycles: whole(0, 1e7, wake).describe("Cycles to power one way up"),
  });
}

export const machineSchema = z.object({
  line: bytes(4, 64 * KIB, 64).describe("Line size at every level, a power of two"),
  l1i: cache(32 * KIB, 8, 4, 110).prefault({}),
  l1d: cache(32 * KIB, 8, 4, 110).prefault({}),
  l2: cache(256 * KIB, 8, 8, 110).prefault({}),
  llc: cache(2 * MIB, 16, 20, 1010)
    .extend({
      inclusion: z
        .enum(["non-inclusive", "inclusive", "exclusive"])
        .default("non-inclusive")
        .describe("How its content relates to the private caches'"),
      indexing: z
        .enum(["modulo", "xor"])
        .default("modulo")
        .describe("Whether upper address bits are folded into the set number"),
    })
    .prefault({}),
  core: z
    .object({
      width: whole(1, 64, 4).describe("Instructions dispatched per cycle"),
      rob: whole(1, 65_536, 128).describe("Instructions in the window"),
      mshrs: whole(1, 1024, 16).describe("Data accesses outstanding beyond the L1D"),
      mhz: z
        .number()
        .min(1)
        .max(100_000)
        .default(2000)
        .describe("Nominal clock of cores and caches"),
    })
    .prefault({}),
  memory: z
    .object({
      latencyNs: z.number().min(0).max(1e6).default(100).describe("Latency without load"),
      gbPerSecond: z.number().min(0.001).default(12.8).describe("Bandwidth, in 10^9 bytes"),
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
  umon: z
    .object({
      sets: z
        .union([z.int().min(1), z.literal("all")])
        .default(32)
        .describe("LLC sets that have shadow tags"),
      sampling: z
        .enum(["even", "staggered"])
        .default("even")
        .describe("Staggered sets avoid aliasing with a power-of-two stride"),
      privateOneIn: whole(1, 2 ** 30, 32).describe(
        "In private caches, one set in so many has them",
      ),
    })
    .prefault({}),
  reuse: z
    .object({
      groups: z
        .int()
        .min(1)
        .max(2 ** 24)
        .optional()
        .describe("Groups of addresses; by default a sixteenth of the LLC's sets"),
      cap: z
        .int()
        .min(1)
        .max(2 ** 14)
        .optional()
        .describe(
          "The least distance that counts as infinite; by default the LLC's lines in a group",
        ),
      samplers: z
        .union([z.int().min(1), z.literal("exact")])
        .optional()
        .describe("Lines followed at once; by default one in each group"),
    })
    .prefault({}),
  mlp: z
    .object({
      oneIn: whole(1, 2 ** 30, 1).describe("One LLC set in so many has the tags of mlp-sdh"),
      hshrs: whole(0, 1024, 24).describe("Hits of one core that are costed at once"),
    })
    .prefault({}),
  victimTags: z
    .object({
      depth: whole(1, 64, 4).describe("Evicted tags kept for each core and set"),
      oneIn: whole(1, 2 ** 30, 1).describe("One LLC set in so many keeps them"),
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

/** The default machine, as a policy's hardware and then a user's settings change it. */
export function describeMachine(
  settings: readonly Setting[],
  cores: number,
  hardware: Hardware = {},
): MachineDescription {
  const removed = new Set<PrivateLevel>();
  const values = flatten(
    { llc: { replacement: hardware.replacement }, gating: { pick: hardware.pick } },
    () => "the policy",
  );
  for (const setting of settings) {
    const level = PRIVATE_LEVELS.find((name) => name === setting.path.split(".")[0]);
    if (level === setting.path && String(setting.value).trim().toLowerCase() === "none") {
      removed.add(level);
      continue;
    }
    if (level) removed.delete(level);
    values.push(setting);
  }

  const { enforcement, barriers = [], ...parts } = readSettings(machineSchema, values);
  const machine: { -readonly [Key in keyof MachineDescription]: MachineDescription[Key] } = {
    cores,
    ...parts,
    dvfs: dvfsTable(parts.dvfs, parts.core.mhz),
    energy: energyTable(parts.energy, parts),
    reuse: reuseSampler(parts.reuse, geometryOf(parts.llc, parts.line)),
  };
  for (const level of removed) delete machine[level];
  const resizable = LEVELS.filter((level) => machine[level] && hardware.resizable?.includes(level));
  if (resizable.length > 0) machine.resizable = resizable;
  if (barriers.some((work) => work > 0)) {
    machine.barriers = barriers.length === 1 ? Array(cores).fill(barriers[0]) : barriers;
  }
  if (hardware.enforcement) machine.enforcement = enforcerFor(hardware.enforcement, enforcement);
  const fault = whyImpossible(machine);
  if (fault) throw new InputError(fault);
  return machine;
}

/** A policy that gives out no ways keeps its own, so that `compare` can set one for all. */
function enforcerFor(own: EnforcementId, asked: EnforcementId | undefined): EnforcementId {
  if (asked === undefined || !takesWays(own)) return own;
  if (takesWays(asked)) return asked;
  const others = idsOf(enforcers).filter(takesWays).join(", ");
  throw new InputError(`the enforcement ${asked} cannot take ways. Set one of ${others}`);
}

/** Sen and Wood's proportions: a group for each set of the smallest cache, and a cap at the largest. */
function reuseSampler(given: Partial<ReuseDescription>, llc: Geometry): ReuseDescription {
  const groups = given.groups ?? Math.min(...halvings(llc.sets, SMALLEST_LLC_SHARE));
  const cap = given.cap ?? Math.ceil(linesOf(llc) / groups);
  return { groups, cap, samplers: given.samplers ?? groups };
}
