import type { Allocation } from "./sample.js";

const KEYS = {
  ways: "ways",
  mask: "mask",
  insertion: "insertion",
  promotion: "promotion",
  reservedWays: "reservedWays",
  meanWays: "meanWays",
  banks: "banks",
  lines: "lines",
  shadowLines: "shadowLines",
  shadowShare: "shadowShare",
  evictionProbability: "evictionProbability",
  ranks: "ranks",
  sets: "sets",
  firstSet: "firstSet",
  sharedSets: "sharedSets",
} as const satisfies { [Key in keyof Allocation]-?: Key };

export const ALLOCATION_KEYS: readonly (keyof Allocation)[] = Object.values(KEYS);

/** The allocation alone, out of a sample. */
export function allocationIn(sample: Allocation): Allocation {
  const given = ALLOCATION_KEYS.filter((key) => sample[key] !== undefined);
  return Object.fromEntries(given.map((key) => [key, sample[key]]));
}
