import { idsOf } from "../../../../controllers/definition/ids.js";
import { LEVELS, type Level } from "../../../../hw/contract/description.js";
import type { CoreCounts } from "../../../../hw/contract/sample.js";

interface CounterKind {
  /** Its name in a table, with its unit. */
  readonly column: string;
  /** A count and an energy add up over time, and a level does not. */
  readonly kind: "count" | "energy" | "level";
  /** For a level: more is impossible. */
  readonly most?: number;
}

const count = (column: string): CounterKind => ({ column, kind: "count" });
const level = (column: string, most: number): CounterKind => ({ column, kind: "level", most });

/** What any log may have for a core, whatever its tool calls it. */
export const CORE_COUNTERS = {
  instructions: count("instructions"),
  cycles: count("cycles"),
  ipc: level("ipc", 32),
  l1iAccesses: count("l1i_accesses"),
  l1iMisses: count("l1i_misses"),
  l1iWritebacks: count("l1i_writebacks"),
  l1dAccesses: count("l1d_accesses"),
  l1dMisses: count("l1d_misses"),
  l1dWritebacks: count("l1d_writebacks"),
  l2Accesses: count("l2_accesses"),
  l2Misses: count("l2_misses"),
  l2Writebacks: count("l2_writebacks"),
  llcAccesses: count("llc_accesses"),
  llcMisses: count("llc_misses"),
  llcWritebacks: count("llc_writebacks"),
  llcWays: level("llc_ways", 1024),
  occupancyBytes: level("llc_occupancy_bytes", 2 ** 36),
  memoryBytes: count("memory_traffic_bytes"),
} satisfies Record<string, CounterKind>;

/** What it may have only for the machine as a whole. */
export const CHIP_COUNTERS = {
  mhz: level("frequency_mhz", 1e6),
  joules: { column: "machine_energy_j", kind: "energy" },
  memoryJoules: { column: "memory_energy_j", kind: "energy" },
} satisfies Record<string, CounterKind>;

export type Counter = keyof typeof CORE_COUNTERS | keyof typeof CHIP_COUNTERS;

export const COUNTERS: Readonly<Record<Counter, CounterKind>> = {
  ...CORE_COUNTERS,
  ...CHIP_COUNTERS,
};

export const COUNTER_NAMES = idsOf(COUNTERS);

/** One that is not known is absent or undefined, and never 0. */
export type Counters = Partial<Record<Counter, number>>;

/** The counter for each field of each level's `CacheCounts`. */
export const CACHE_COUNTERS = LEVELS.map(
  (name): [Level, Record<"accesses" | "misses" | "writebacks", Counter>] => [
    name,
    { accesses: `${name}Accesses`, misses: `${name}Misses`, writebacks: `${name}Writebacks` },
  ],
);

/** A thousand cores at full speed count less, and a 48-bit counter that wraps gives more. */
const MOST_PER_SECOND = { count: 2e13, energy: 1e4 };

export function isPossible(counter: Counter, value: number, seconds = 1): boolean {
  const { kind, most = 0 } = COUNTERS[counter];
  return (
    value >= 0 && value <= (kind === "level" ? most : MOST_PER_SECOND[kind] * Math.max(1, seconds))
  );
}

/** The sum of the values that are known; undefined if none is. */
export function sumKnown(values: readonly (number | undefined)[]): number | undefined {
  let total: number | undefined;
  for (const value of values) if (value !== undefined) total = (total ?? 0) + value;
  return total;
}

/** The sum of the parts of one value, which is unknown if any part is, or if there is none. */
export function sumWhole(parts: readonly (number | undefined)[]): number | undefined {
  return parts.includes(undefined) ? undefined : sumKnown(parts);
}

export function countersOf(counts: CoreCounts, line: number): Counters {
  const { instructions, cycles, memory } = counts;
  const counters: Counters = { instructions, cycles };
  for (const [level, names] of CACHE_COUNTERS) {
    counters[names.accesses] = counts[level]?.accesses;
    counters[names.misses] = counts[level]?.misses;
    counters[names.writebacks] = counts[level]?.writebacks;
  }
  counters.memoryBytes = memory && (memory.reads + memory.writes) * line;
  return counters;
}

export function ratio(
  top: number | undefined,
  bottom: number | undefined,
  scale = 1,
): number | undefined {
  return top === undefined || !bottom ? undefined : (scale * top) / bottom;
}

export function ipcIn({ ipc, instructions, cycles }: Counters): number | undefined {
  return ipc ?? ratio(instructions, cycles);
}
