export const CLOCK_UNITS = ["cycles", "instructions", "accesses", "misses", "barriers"] as const;

/** What ends an epoch. Instructions, and accesses and misses at the LLC, are summed over cores. */
export interface Clock {
  readonly length: number;
  readonly unit: (typeof CLOCK_UNITS)[number];
}
