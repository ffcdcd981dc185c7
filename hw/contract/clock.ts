export const CLOCK_UNITS = ["cycles", "instructions", "accesses", "misses"] as const;

/** What ends an epoch. All units but cycles are summed over cores; the last two count at the LLC. */
export interface Clock {
  readonly length: number;
  readonly unit: (typeof CLOCK_UNITS)[number];
}
