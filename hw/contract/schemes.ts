import type { MachineDescription } from "./description.js";

/** The settings of hardware that only some schemes have. */
export interface SchemeDescriptions {
  readonly zcache: {
    readonly ways: number;
    /** The levels of the walk for candidates. With 1, it is a skew-associative cache. */
    readonly depth: number;
  };
  readonly vantage: {
    /** The largest share of a partition's candidates that is demoted. */
    readonly maxAperture: number;
    /** The share by which a partition is above its target when it gets that aperture. */
    readonly slack: number;
    /** The entries of the table that stands in for the line between them. */
    readonly thresholds: number;
  };
  readonly placement: {
    /** Where `mi2pp` and `eprp` have their middle: at the ways over 2, or over the cores. */
    readonly middle: "half" | "per-core";
  };
  readonly setRanges: {
    readonly mapping: "fsr" | "modulo";
    /** What becomes of the lines that a new range strands. */
    readonly stranded: "second-lookup" | "parallel-lookup" | "flush" | "reinsert";
    /** The ranges that `sbp-hybrid` empties when any changes. */
    readonly flush: "all" | "changed";
  };
  readonly banks: {
    /** Cycles for a hit in a core's own bank, and in the furthest, in place of the LLC's latency. */
    readonly near: number;
    readonly far: number;
    readonly aggregation: "two-level" | "cascade" | "parallel" | "address-hash";
  };
  readonly pinning: {
    /** The ways that are taken out of the LLC to make the cores' side caches. */
    readonly popWays: number;
    /** Where a miss goes when its core has its quota of the set. */
    readonly atQuota: "own-lru" | "pop";
  };
  readonly sleep: {
    readonly mode: "none" | "decay" | "drowsy" | "drowsy-decoupled";
    /** Idle ticks until a set decays. */
    readonly decayTicks: number;
    /** The period at which all lines turn drowsy. */
    readonly drowsyCycles: number;
    /** What a drowsy line leaks, as a share of an awake one. */
    readonly drowsyLeakage: number;
  };
}

/** The widest banks of which there are at least two for each core; 0 if there are too few ways. */
export function waysPerBank({ llc, cores }: MachineDescription): number {
  let ways = Math.floor(llc.ways / (2 * cores));
  while (ways > 0 && llc.ways % ways !== 0) ways--;
  return ways;
}

export const MOST_CORES = 64;

/** Per core: the lowest core of its address space. */
export function spacesOf(addressSpaces: readonly number[] = []): Uint8Array {
  return new Uint8Array(MOST_CORES).map((_, core) =>
    addressSpaces[core] > 0 ? addressSpaces.indexOf(addressSpaces[core]) : core,
  );
}

// Each of these ends a sentence that starts with the name of a scheme.

export function lackOfBypass({ llc }: MachineDescription): string | undefined {
  if (llc.inclusion === "non-inclusive") return undefined;
  return `lets lines pass the LLC by, which an ${llc.inclusion} one cannot. Set llc.inclusion=non-inclusive`;
}

export function lackOfWays({ llc, cores }: MachineDescription, each: number): string | undefined {
  if (llc.ways >= each * cores) return undefined;
  const ways = each === 1 ? "a way" : `${each} ways`;
  return `needs ${ways} for each of ${cores} cores, and the LLC has ${llc.ways}. Set llc.ways to ${each * cores} or more`;
}
