import * as z from "zod";
import type { CacheDescription } from "../../../hw/contract/description.js";
import type { SchemeDescriptions } from "../../../hw/contract/schemes.js";
import { LIMITS } from "../../../hw/feasibility/machine.js";
import { whole } from "../../base/settings/quantities.js";

const share = z.number().min(0).max(1);
const cycles = z.int().min(0).max(10_000).optional();

export const schemesSchema = z.object({
  zcache: z
    .object({
      ways: whole(2, 16, 4).describe("The positions that a line may have"),
      depth: whole(1, 4, 3).describe(
        "The levels of the walk for victims; 1 is a skew-associative cache",
      ),
    })
    .prefault({}),
  vantage: z
    .object({
      maxAperture: z
        .number()
        .gt(0)
        .max(1)
        .default(0.5)
        .describe("The most of a core's candidates that is demoted"),
      slack: z
        .number()
        .gt(0)
        .max(1)
        .default(0.1)
        .describe("How far above its target a core then is"),
      thresholds: whole(2, 256, 8).describe("The steps from no demotion to the most"),
    })
    .prefault({}),
  placement: z
    .object({
      middle: z
        .enum(["half", "per-core"])
        .default("half")
        .describe("Whether the middle of mi2pp and eprp is at the ways over 2, or over the cores"),
    })
    .prefault({}),
  setRanges: z
    .object({
      mapping: z
        .enum(["fsr", "modulo"])
        .default("fsr")
        .describe("How set-partition spreads lines over a range"),
      stranded: z
        .enum(["second-lookup", "parallel-lookup", "flush", "reinsert"])
        .default("second-lookup")
        .describe("What it does about the lines that a new range strands"),
      flush: z
        .enum(["all", "changed"])
        .default("all")
        .describe("The ranges that sbp-hybrid empties at a change"),
    })
    .prefault({}),
  banks: z
    .object({
      near: cycles.describe(
        "Cycles for a hit in a core's own bank; by default 14/19 of llc.latency",
      ),
      far: cycles.describe("Cycles for one in the furthest; by default llc.latency"),
      aggregation: z
        .enum(["two-level", "cascade", "parallel", "address-hash"])
        .default("two-level")
        .describe("How bank-masks joins a core's banks"),
    })
    .prefault({}),
  pinning: z
    .object({
      popWays: z
        .int()
        .min(1)
        .max(LIMITS.ways)
        .optional()
        .describe("The LLC ways that make the side caches; by default an eighth"),
      atQuota: z
        .enum(["own-lru", "pop"])
        .default("own-lru")
        .describe("Whether a core at its quota replaces its own line, or fills its side cache"),
    })
    .prefault({}),
  sleep: z
    .object({
      mode: z
        .enum(["none", "decay", "drowsy", "drowsy-decoupled"])
        .default("none")
        .describe("How idle LLC lines save leakage"),
      decayTicks: whole(1, 1e9, 512).describe(
        "The idle time until a set decays, in ticks of 64 cycles",
      ),
      drowsyCycles: whole(1, 1e9, 4000).describe("The period at which all lines turn drowsy"),
      drowsyLeakage: share
        .default(0.16)
        .describe("The share of its leakage that a drowsy line keeps"),
    })
    .prefault({}),
});

/** Dybdahl's own slice answers in 14 cycles where another slice, or one shared cache, takes 19. */
const NEAR_SHARE = 14 / 19;

/** The defaults that follow from the LLC. */
export function schemesOf(
  { banks, pinning }: z.output<typeof schemesSchema>,
  { latency, ways }: CacheDescription,
): Pick<SchemeDescriptions, "banks" | "pinning"> {
  return {
    banks: { near: Math.round(latency * NEAR_SHARE), far: latency, ...banks },
    pinning: { popWays: Math.max(1, Math.round(ways / 8)), ...pinning },
  };
}
