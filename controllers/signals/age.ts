import { type MonoTypeOperatorFunction, scan } from "rxjs";
import type { Histograms } from "./umon-hits.js";

/**
 * Adds each epoch's counts to what is left of the earlier ones: C = floor(C × decay) + new.
 * A decay of 0.5 is the right shift that hardware counters get.
 */
export function age(decay: number): MonoTypeOperatorFunction<Histograms> {
  return scan((aged: Histograms, fresh: Histograms) =>
    fresh.map((counts, core) =>
      counts.map((count, position) => Math.floor(aged[core][position] * decay) + count),
    ),
  );
}
