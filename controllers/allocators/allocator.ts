import type { Histograms } from "../signals/umon-hits.js";

export interface AllocatorOptions {
  /** The ways to share out. By default, the length of a histogram. */
  readonly ways?: number;
  /** The least that a core gets. By default, 1. */
  readonly minWays?: number;
  /** The allocation in force, which `optimal` keeps when nothing is better. */
  readonly current?: readonly number[];
}

/** Shares out all the ways, given what each further way would gain each core. */
export type Allocator = (gains: Histograms, options?: AllocatorOptions) => number[];

export function withDefaults(
  gains: Histograms,
  { ways = gains[0]?.length ?? 0, minWays = 1 }: AllocatorOptions = {},
): { ways: number; minWays: number } {
  if (gains.length === 0 || gains.length * minWays > ways) {
    throw new RangeError(`${gains.length} cores cannot each have ${minWays} of ${ways} ways`);
  }
  if (!gains.every((gain) => gain.length >= ways && gain.every(Number.isFinite))) {
    throw new RangeError(`each core needs a finite gain for each of ${ways} ways`);
  }
  return { ways, minWays };
}
