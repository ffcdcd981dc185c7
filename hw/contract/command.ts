import type { Level } from "./description.js";

/** Gives each core a number of LLC ways. Ways that nobody gets take no new lines. */
export interface WayQuotas {
  readonly type: "way-quotas";
  readonly ways: readonly number[];
  /** Powers off the ways that nobody gets. Without it, all ways are on. */
  readonly gate?: boolean;
}

/** Names the LLC ways that each core may fill. Masks may overlap and need not be contiguous. */
export interface WayMasks {
  readonly type: "way-masks";
  /** Hexadecimal text such as `0xff00`, since 64 ways do not fit a number. Bit 0 is way 0. */
  readonly masks: readonly string[];
  readonly gate?: boolean;
}

/** Says how high in each set's stack a core's lines go. The line at position 1 is evicted next. */
export interface InsertionPoints {
  readonly type: "insertion-points";
  readonly positions: readonly number[];
  /** All ways are in use. */
  readonly gate?: never;
}

/** Sets how much of a private cache, or of an unpartitioned LLC, is powered. */
export interface Resize {
  readonly type: "resize";
  readonly level: Level;
  /** Whose private cache. By default every core's. */
  readonly core?: number;
  readonly ways: number;
  /** By default those of the full cache. More are allowed where fewer ways leave room. */
  readonly sets?: number;
}

/** Moves all cores and caches to a point of the machine's DVFS table. */
export interface Frequency {
  readonly type: "frequency";
  readonly mhz: number;
}

export type Partition = WayQuotas | WayMasks | InsertionPoints;

export type Command = Partition | Resize | Frequency;
