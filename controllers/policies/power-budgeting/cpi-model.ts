import type { Reading } from "../../../hw/contract/readings.js";

/** Aggregate CPI at the nominal frequency, as `base + slope × misses per instruction`. */
export interface CpiLine {
  readonly base: number;
  readonly slope: number;
}

/** The least-squares line; undefined where the misses did not vary. */
export function regress({ n, x, y, xx, xy }: Reading<"cpi-regression">): CpiLine | undefined {
  const spread = n * xx - x * x;
  // Relative, since equal values leave a rounding error here rather than 0.
  if (n < 2 || spread <= 1e-9 * n * xx) return undefined;
  const slope = (n * xy - x * y) / spread;
  return { base: (y - slope * x) / n, slope };
}

export interface Interval {
  readonly cpi: number;
  readonly missRate: number;
  /** The frequency that it ran at, over the nominal one. */
  readonly boost: number;
}

/** A line through the interval's own point, with the fitted slope unless that is absent or negative. */
export function cpiLine(
  sums: Reading<"cpi-regression">,
  { cpi, missRate, boost }: Interval,
  presetSlope: number,
  leastCpi: number,
): CpiLine {
  const fitted = regress(sums)?.slope ?? -1;
  // Memory took more cycles at the boost, which a fitted slope already holds.
  const wanted = fitted < 0 ? presetSlope : fitted / boost;
  const steepest = missRate > 0 ? Math.max(0, cpi - leastCpi) / (boost * missRate) : Infinity;
  const slope = Math.min(wanted, steepest);
  return { base: cpi - boost * missRate * slope, slope };
}

export function cpiAt({ base, slope }: CpiLine, missRate: number, boost: number): number {
  return base + boost * missRate * slope;
}

/** A prediction within 0.01 MPKI or 1% of the present miss rate is taken as no change. */
export function unlessAlike(predicted: number, present: number): number {
  return Math.abs(predicted - present) <= Math.max(1e-5, 0.01 * present) ? present : predicted;
}
