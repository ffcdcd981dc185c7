/** Demand accesses and misses at one level, and the dirty lines that it sent down. */
export interface CacheCounts {
  readonly accesses: number;
  readonly misses: number;
  readonly writebacks: number;
}

export interface MemoryCounts {
  readonly reads: number;
  readonly writes: number;
}

/** The counters of one core that add up over time. A level that it does not use is absent. */
export interface CoreCounts {
  readonly instructions: number;
  readonly cycles: number;
  readonly l1i?: CacheCounts;
  readonly l1d?: CacheCounts;
  readonly l2?: CacheCounts;
  readonly llc: CacheCounts;
  readonly memory?: MemoryCounts;
}

/** Raw shadow-tag counts in the sampled sets. */
export interface UmonCounts {
  /** Hits by stack position, most recent first. */
  readonly hits: readonly number[];
  readonly misses: number;
}

/** What each monitor saw of one core, under the monitor's id. */
export interface MonitorReadings {
  readonly umon?: UmonCounts;
  /** LLC lines that the core held when the epoch ended. */
  readonly occupancy?: { readonly lines: number };
}

/** A core's share of the LLC. Both fields are absent while the cache is unpartitioned. */
export interface Allocation {
  readonly ways?: number;
  /** The ways that the core may fill, in hexadecimal, when masks enforce the share. */
  readonly mask?: string;
}

export interface CoreSample extends CoreCounts, MonitorReadings, Allocation {
  readonly ipc: number;
}

/** One epoch's raw counts, and the setting that was in force during it. */
export interface Sample {
  /** Counts from 0, warm-up included. */
  readonly epoch: number;
  /** The epoch's length in simulated time. */
  readonly seconds: number;
  readonly cores: readonly CoreSample[];
}
