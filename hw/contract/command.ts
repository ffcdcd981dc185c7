import type { Level } from "./description.js";
import type { LlcRuleId } from "./ids.js";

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
  /** Per core: the chance that a hit promotes its line. By default 1. */
  readonly promotions?: readonly number[];
}

/** Bounds each core's lines in a set. Unlike quotas, the limits may add up to more than the ways. */
export interface WayLimits {
  readonly type: "way-limits";
  readonly ways: readonly number[];
  /** Per core: so many of its lines in a set are safe from the others. */
  readonly reserved?: readonly number[];
}

/** Way quotas that differ from set to set. */
export interface SetQuotas {
  readonly type: "set-quotas";
  /** Per core, then per set. */
  readonly ways: readonly (readonly number[])[];
}

/** Sizes each core's share of the whole LLC in lines, whatever sets they fall into. */
export interface LineTargets {
  readonly type: "line-targets";
  readonly lines: readonly number[];
  /** Per core: a part of its share that is kept apart. */
  readonly shadows?: readonly ShadowPartition[];
}

/** Takes a share of a core's addresses, picked by a fixed hash. With no lines, they bypass the LLC. */
export interface ShadowPartition {
  readonly share: number;
  readonly lines: number;
}

/** Says whose line a miss evicts, by chance. */
export interface EvictionProbabilities {
  readonly type: "eviction-probabilities";
  readonly probabilities: readonly number[];
}

/** Says which lines go first, whoever owns them. */
export interface LineRanks {
  readonly type: "line-ranks";
  /** Per core, then per age band: from 0 to 255. The first is for lines that have had no hit. */
  readonly fresh: readonly (readonly number[])[];
  readonly reused: readonly (readonly number[])[];
}

/** Gives each core a run of LLC sets, in core order from set 0. A core with none bypasses the LLC. */
export interface SetRanges {
  readonly type: "set-ranges";
  readonly sets: readonly number[];
  /** A run after those, which all cores use. */
  readonly shared?: number;
  /** Powers off the sets that are left over. */
  readonly gate?: boolean;
}

/** Sets how much of a private cache, or of an LLC in which no core has a share, is powered. */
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

/** Puts LRU in force at the LLC, or again its own rule, where that can rest. */
export interface ReplacementChoice {
  readonly type: "replacement";
  readonly rule: LlcRuleId;
}

export type Partition =
  | WayQuotas
  | WayMasks
  | InsertionPoints
  | WayLimits
  | SetQuotas
  | LineTargets
  | EvictionProbabilities
  | LineRanks
  | SetRanges;

export type Command = Partition | Resize | Frequency | ReplacementChoice;
