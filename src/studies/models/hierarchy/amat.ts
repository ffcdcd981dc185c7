// Wu and Yeung's average memory access time on a tiled chip, with a private or a shared LLC.
import type { TotalCurves } from "../../../inputs/profiles/profile.js";

/** Latencies are in cycles. */
export interface TiledChip {
  readonly threads: number;
  readonly l1: number;
  readonly l2: number;
  readonly llc: number;
  readonly directory: number;
  readonly memory: number;
  readonly hop: number;
}

/** Of all threads. */
export interface TiledMisses {
  readonly references: number;
  readonly l1: number;
  readonly l2: number;
  /** Of a private LLC, and those of them that no other tile can serve. */
  readonly private: number;
  readonly unforwarded: number;
  readonly shared: number;
}

export const ORGANISATIONS = ["private", "shared"] as const;
export type Organisation = (typeof ORGANISATIONS)[number];

export function amatOf(chip: TiledChip, misses: TiledMisses): Record<Organisation, number> {
  const trip = chip.hop * (Math.sqrt(chip.threads) + 1);
  const base = chip.l1 * misses.references + chip.l2 * misses.l1;
  const [remote, offChip] = [chip.llc + 2 * trip, chip.memory + 2 * trip];
  const own =
    chip.llc * misses.l2 +
    (chip.directory + trip) * misses.private +
    remote * (misses.private - misses.unforwarded) +
    offChip * misses.unforwarded;
  const shared = remote * misses.l2 + offChip * misses.shared;
  return { private: (base + own) / misses.references, shared: (base + shared) / misses.references };
}

/** In lines, each of all tiles together. */
export interface Capacities {
  readonly l1: number;
  readonly l2: number;
  readonly llc: number;
}

export function tiledMisses(curves: TotalCurves, { l1, l2, llc }: Capacities): TiledMisses {
  return {
    references: curves.shared(0),
    l1: curves.private(l1),
    l2: curves.private(l2),
    private: curves.private(llc),
    unforwarded: curves.forwarded(llc),
    shared: curves.shared(llc),
  };
}

/** Every division of a budget with L2s from twice the L1s to half of it, the largest LLC first. */
export function splitsOf(budget: number, l1: number, step: number): Capacities[] {
  if (4 * l1 > budget) return [];
  const steps = Math.ceil((budget / 2 - 2 * l1) / step);
  return Array.from({ length: steps + 1 }, (_, i) => {
    const l2 = Math.min(budget / 2, 2 * l1 + i * step);
    return { l1, l2, llc: budget - l2 };
  });
}

/** Of one or more. A tie goes to the first. The sensitivity is how much slower the worst is. */
export function bestSplit(
  splits: readonly Capacities[],
  amatAt: (split: Capacities) => number,
): { split: Capacities; amat: number; sensitivity: number } {
  const amats = splits.map(amatAt);
  const amat = Math.min(...amats);
  return { split: splits[amats.indexOf(amat)], amat, sensitivity: Math.max(...amats) / amat - 1 };
}
