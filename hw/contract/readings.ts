import type { Level, PrivateLevel } from "./description.js";

/** Raw shadow-tag counts in the sampled sets. */
export interface UmonCounts {
  /** Hits by stack position, most recent first. */
  readonly hits: readonly number[];
  readonly misses: number;
}

/** The shadow tags of a private cache, as it would be with so many sets. */
export interface WayCounts extends UmonCounts {
  readonly sets: number;
}

/** Hits on the most and on the least recent position of the ways that are in use. */
export interface LocalityCounts {
  readonly mru: number;
  readonly lru: number;
}

/** What each monitor saw of one core, under the monitor's id. */
export interface CoreReadings {
  readonly umon?: UmonCounts;
  /** LLC lines that the core held when the epoch ended. */
  readonly occupancy?: { readonly lines: number };
  /** Per level: the full set count first, then those that a smaller cache may have. */
  readonly "way-counters"?: Readonly<Partial<Record<PrivateLevel, readonly WayCounts[]>>>;
  readonly "locality-d"?: Readonly<Partial<Record<Level, LocalityCounts>>>;
}

/** Samples by reuse distance: the other lines of its group between two accesses to a line. */
export interface ReuseCounts {
  /** From distance 0 to the longest that was seen. */
  readonly distances: readonly number[];
  readonly infinite: number;
}

/** Over the slices of an epoch, with x as LLC misses and y as cycles, each per instruction. */
export interface RegressionSums {
  readonly n: number;
  readonly x: number;
  readonly y: number;
  readonly xx: number;
  readonly xy: number;
}

/** What the monitors saw that take all cores as one stream. */
export interface ChipReadings {
  readonly "reuse-sampler"?: ReuseCounts;
  readonly "plru-way-counters"?: UmonCounts;
  readonly "cpi-regression"?: RegressionSums;
}
