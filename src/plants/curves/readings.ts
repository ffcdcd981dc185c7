import { sum } from "../../../hw/contract/counts.js";
import type { MachineDescription } from "../../../hw/contract/description.js";
import { setCount } from "../../../hw/contract/geometry.js";
import type { Knobs } from "../../../hw/contract/knobs.js";
import type { UmonCounts } from "../../../hw/contract/readings.js";
import type { CoreSample } from "../../../hw/contract/sample.js";
import type { Stretch } from "./stretch.js";

/** One epoch of the curves plant, before its monitors are read. */
export interface Watched {
  readonly machine: MachineDescription;
  readonly knobs: Knobs;
  readonly stretches: readonly Stretch[];
  readonly cores: readonly CoreSample[];
}

/**
 * Each position is rounded by itself, and the most recent one takes what is left of the accesses.
 * Differences of rounded misses could fall as a core speeds up, and so shake a sound controller.
 */
export function histogram(depth: number, missesAt: (depth: number) => number): UmonCounts {
  const curve = Array.from({ length: depth + 1 }, (_, at) => missesAt(at));
  const deeper = curve.slice(2).map((misses, i) => Math.round(curve[i + 1] - misses));
  const misses = Math.round(curve[depth]);
  const rest = curve[0] > curve[1] ? Math.round(curve[0]) - sum(deeper) - misses : 0;
  return { hits: [Math.max(0, rest), ...deeper], misses };
}

/** A program fills its share, or as much of it as it takes to stop missing. */
export function linesHeld({ machine, stretches }: Watched, core: number): number {
  const { levels, granted } = stretches[stretches.length - 1].point.cores[core];
  let footprint = 0;
  while (footprint < granted.llc && levels.llc.stack(footprint) > 0) footprint++;
  return Math.round(Math.min(footprint, granted.llc) * setCount(machine.llc, machine.line));
}
