import * as z from "zod";
import { idsOf } from "../../controllers/ids.js";
import {
  type CacheDescription,
  type MachineDescription,
  PRIVATE_LEVELS,
  type PrivateLevel,
} from "../../hw/contract/description.js";
import { LIMITS, whyImpossible } from "../../hw/contract/feasibility.js";
import type { Hardware } from "../../hw/contract/hardware.js";
import { enforcers } from "../../hw/enforcement/catalogue.js";
import { replacementRules } from "../../hw/replacement/catalogue.js";
import { InputError } from "../errors.js";
import { bytes, KIB, MIB } from "./quantities.js";
import { readSettings, type Setting } from "./settings.js";

function whole(least: number, most: number, fallback: number): z.ZodDefault<z.ZodInt> {
  return z.int().min(least).max(most).default(fallback);
}

type CacheShape = {
  [Key in keyof CacheDescription]: z.ZodDefault<z.ZodType<CacheDescription[Key]>>;
};

function cache(size: number, ways: number, latency: number): z.ZodObject<CacheShape> {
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
  });
}

export const machineSchema = z.object({
  line: bytes(4, 64 * KIB, 64).describe("Line size at every level, a power of two"),
  l1i: cache(32 * KIB, 8, 4).prefault({}),
  l1d: cache(32 * KIB, 8, 4).prefault({}),
  l2: cache(256 * KIB, 8, 8).prefault({}),
  llc: cache(2 * MIB, 16, 20)
    .extend({
      inclusion: z
        .enum(["non-inclusive", "inclusive", "exclusive"])
        .default("non-inclusive")
        .describe("How its content relates to the private caches'"),
    })
    .prefault({}),
  core: z
    .object({
      width: whole(1, 64, 4).describe("Instructions dispatched per cycle"),
      rob: whole(1, 65_536, 128).describe("Instructions in the window"),
      mshrs: whole(1, 1024, 16).describe("Data accesses outstanding beyond the L1D"),
      mhz: z.number().min(1).max(100_000).default(2000).describe("Clock of cores and caches"),
    })
    .prefault({}),
  memory: z
    .object({
      latencyNs: z.number().min(0).max(1e6).default(100).describe("Latency without load"),
      gbPerSecond: z.number().min(0.001).default(12.8).describe("Bandwidth, in 10^9 bytes"),
    })
    .prefault({}),
  umon: z
    .object({
      sets: z
        .union([z.int().min(1), z.literal("all")])
        .default(32)
        .describe("Sets that have shadow tags"),
      sampling: z
        .enum(["even", "staggered"])
        .default("even")
        .describe("Staggered sets avoid aliasing with a power-of-two stride"),
    })
    .prefault({}),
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
  const values: Setting[] = hardware.replacement
    ? [{ path: "llc.replacement", value: hardware.replacement, origin: "the policy" }]
    : [];
  for (const setting of settings) {
    const level = PRIVATE_LEVELS.find((name) => name === setting.path.split(".")[0]);
    if (level === setting.path && String(setting.value).trim().toLowerCase() === "none") {
      removed.add(level);
      continue;
    }
    if (level) removed.delete(level);
    values.push(setting);
  }

  const { enforcement, ...parts } = readSettings(machineSchema, values);
  const machine: { -readonly [Key in keyof MachineDescription]: MachineDescription[Key] } = {
    cores,
    ...parts,
  };
  for (const level of removed) delete machine[level];
  // A policy that partitions nothing leaves the cache shared, so `compare` can set this for all.
  if (hardware.enforcement) machine.enforcement = enforcement ?? hardware.enforcement;
  const fault = whyImpossible(machine);
  if (fault) throw new InputError(fault);
  return machine;
}
