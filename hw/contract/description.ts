import type { EnforcementId } from "../enforcement/catalogue.js";
import type { ReplacementId } from "../replacement/catalogue.js";

export interface CacheDescription {
  /** Capacity in bytes. */
  readonly size: number;
  readonly ways: number;
  /** Cycles that a lookup at this level adds to those above it. */
  readonly latency: number;
  readonly replacement: ReplacementId;
  readonly writePolicy: "write-back" | "write-through";
  readonly writeAllocate: boolean;
}

export interface LlcDescription extends CacheDescription {
  readonly inclusion: "non-inclusive" | "inclusive" | "exclusive";
}

export interface CoreDescription {
  /** Instructions dispatched per cycle. */
  readonly width: number;
  /** Instructions in the window. */
  readonly rob: number;
  /** Data accesses that may be outstanding beyond the L1D. */
  readonly mshrs: number;
  readonly mhz: number;
}

export interface MemoryDescription {
  readonly latencyNs: number;
  readonly gbPerSecond: number;
}

export interface UmonDescription {
  readonly sets: number | "all";
  readonly sampling: "even" | "staggered";
}

/** The hardware, with every default filled in. A private level that it lacks is absent. */
export interface MachineDescription {
  readonly cores: number;
  /** Line size in bytes, at every level. */
  readonly line: number;
  readonly l1i?: CacheDescription;
  readonly l1d?: CacheDescription;
  readonly l2?: CacheDescription;
  readonly llc: LlcDescription;
  readonly core: CoreDescription;
  readonly memory: MemoryDescription;
  readonly umon: UmonDescription;
  /** Absent when the LLC cannot be partitioned. */
  readonly enforcement?: EnforcementId;
}

export const PRIVATE_LEVELS = ["l1i", "l1d", "l2"] as const;
export type PrivateLevel = (typeof PRIVATE_LEVELS)[number];

export const LEVELS = [...PRIVATE_LEVELS, "llc"] as const;

export function setCount(cache: CacheDescription, line: number): number {
  return cache.size / (cache.ways * line);
}
