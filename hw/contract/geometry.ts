import type { CacheDescription, Level, MachineDescription } from "./description.js";

export { PAGE_BYTES } from "./pages.js";

/** The shape of a cache, or of the part of it that is powered. */
export interface Geometry {
  readonly sets: number;
  readonly ways: number;
}

export function setCount(cache: CacheDescription, line: number): number {
  return cache.size / (cache.ways * line);
}

export function geometryOf(cache: CacheDescription, line: number): Geometry {
  return { sets: setCount(cache, line), ways: cache.ways };
}

export function linesOf({ sets, ways }: Geometry): number {
  return sets * ways;
}

/** Choi's L1 keeps at least a quarter of its sets, and Sen and Wood's LLC a sixteenth. */
export const SMALLEST_L1D_SHARE = 4;
export const SMALLEST_LLC_SHARE = 16;

/** The set count, then its half and so on while that is whole, down to `sets / smallestShare`. */
export function halvings(sets: number, smallestShare: number): number[] {
  const counts = [sets];
  for (let share = 2; share <= smallestShare && sets % share === 0; share *= 2) {
    counts.push(sets / share);
  }
  return counts;
}

/** Tags of one set count say nothing of another, and an L1D may change its own. */
export function shadowedSetCounts(level: Level, sets: number): number[] {
  return halvings(sets, level === "l1d" ? SMALLEST_L1D_SHARE : 1);
}

/**
 * How many of a level's sets have shadow tags. The tags for each of an L1D's set counts see the same
 * addresses, or their misses could not be compared. So its fewest sets decide the share.
 */
export function shadowedSets(level: Level, sets: number, machine: MachineDescription): number {
  const { umon } = machine;
  if (level === "llc") return umon.sets === "all" ? sets : Math.min(umon.sets, sets);
  const fewest = fewestSets(level, machine);
  return (Math.max(1, Math.floor(fewest / umon.privateOneIn)) * sets) / fewest;
}

export function fewestSets(level: Level, machine: MachineDescription): number {
  return Math.min(
    ...shadowedSetCounts(level, setCount(machine[level] ?? machine.llc, machine.line)),
  );
}

/** The LLC's sets that each one with shadow tags stands for. */
export function setsPerSample(machine: MachineDescription): number {
  const sets = setCount(machine.llc, machine.line);
  return sets / shadowedSets("llc", sets, machine);
}
