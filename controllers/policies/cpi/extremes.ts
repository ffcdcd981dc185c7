import type { CoreSample } from "../../../hw/contract/sample.js";

export const MAHROM =
  "Mahrom, Dynamic Cache Partitioning and Adaptive Cache Replacement Schemes for Chip Multiprocessors";

/** A core that ran no instruction has none. */
export type Cpi = number | undefined;

export function cpiOf({ cycles, instructions }: CoreSample): Cpi {
  return instructions > 0 ? cycles / instructions : undefined;
}

/** The cores with the lowest and the highest CPI, the lower core in a tie. */
export function extremes(cpis: readonly Cpi[]): { fastest: number; slowest: number } | undefined {
  const known = cpis.flatMap((cpi) => cpi ?? []);
  if (known.length === 0) return undefined;
  return { fastest: cpis.indexOf(Math.min(...known)), slowest: cpis.indexOf(Math.max(...known)) };
}
