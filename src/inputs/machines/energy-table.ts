import * as z from "zod";
import type {
  CacheEnergy,
  EnergyTable,
  Level,
  MachineDescription,
} from "../../../hw/contract/description.js";
import { KIB, MIB, toDigits } from "../../base/settings/quantities.js";

const amount = z.number().min(0).max(1e9);
const share = z.number().min(0).max(1);

type CacheShape = Record<"accessNj" | "fillNj" | "leakageMw", z.ZodOptional<z.ZodNumber>> &
  Record<"fixedDynamic" | "fixedLeakage", z.ZodDefault<z.ZodNumber>>;

function cache(fixedDynamic: number): z.ZodPrefault<z.ZodObject<CacheShape>> {
  const bySize = (what: string): z.ZodOptional<z.ZodNumber> =>
    amount.optional().describe(`${what}; by default from the size`);
  return z
    .object({
      accessNj: bySize("A demand access, all ways on"),
      fillNj: bySize("A fill, or a write-back from above"),
      leakageMw: bySize("Static power, all ways on"),
      fixedDynamic: share.default(fixedDynamic).describe("The share of access energy not gated"),
      fixedLeakage: share.default(0).describe("The share of leakage not gated"),
    })
    .prefault({});
}

export const energySchema = z.object({
  l1i: cache(0),
  l1d: cache(0),
  l2: cache(0),
  // It reads one data way whatever its size: only its tags' energy follows the ways.
  llc: cache(0.9),
  core: z
    .object({
      instructionNj: amount.default(0.3).describe("An instruction, without its caches"),
      leakageMw: amount.default(500).describe("Static power of one core"),
    })
    .prefault({}),
  memory: z
    .object({
      accessNj: amount
        .optional()
        .describe("A line read or written; by default 20, unless it is embedded"),
      backgroundMw: amount.default(500).describe("Power when idle"),
    })
    .prefault({}),
  monitors: z
    .boolean()
    .default(true)
    .describe("Whether a policy pays for the monitors that it needs"),
  kelvinPerGhz: amount.default(15).describe("Heating above the nominal frequency"),
  leakagePerKelvin: share.default(0.015).describe("The share that a kelvin adds to leakage"),
});

/** CACTI at 32 nm, from Table 4.4 of Choi's dissertation. We take its L3 to be the 16 MiB one. */
const ANCHORS = {
  l1: { size: 32 * KIB, accessNj: 0.396, fillNj: 0.483, leakageMw: 63.8 },
  l2: { size: 256 * KIB, accessNj: 0.258, fillNj: 0.279, leakageMw: 233 },
  llc: { size: 16 * MIB, accessNj: 4.38, fillNj: 6.6, leakageMw: 1903.5 },
};

/** Dybdahl's model at 180 nm: the array, the switch, and 10 pJ for each wire of a line and its address. */
function embeddedNj(line: number): number {
  return toDigits(4 + 1 + (8 * line + 32) / 100, 6);
}

/** Fills in what a user left out. Leakage goes with the size, and access energy with its root. */
export function energyTable(
  given: z.output<typeof energySchema>,
  machine: Required<Pick<MachineDescription, Level | "core" | "line">> & {
    memory: { embedded: boolean };
  },
): EnergyTable {
  const scaled = (level: Level, anchor: typeof ANCHORS.l1, perAccess = 1): CacheEnergy => {
    const ratio = machine[level].size / anchor.size;
    const rounded = (value: number): number => toDigits(value, 6);
    return {
      accessNj: rounded(anchor.accessNj * Math.sqrt(ratio) * perAccess),
      fillNj: rounded(anchor.fillNj * Math.sqrt(ratio)),
      leakageMw: rounded(anchor.leakageMw * ratio),
      ...given[level],
    };
  };
  return {
    ...given,
    memory: { accessNj: machine.memory.embedded ? embeddedNj(machine.line) : 20, ...given.memory },
    // Each instruction counts as a fetch, but one read of the array serves a dispatch group.
    l1i: scaled("l1i", ANCHORS.l1, 1 / machine.core.width),
    l1d: scaled("l1d", ANCHORS.l1),
    l2: scaled("l2", ANCHORS.l2),
    llc: scaled("llc", ANCHORS.llc),
  };
}
