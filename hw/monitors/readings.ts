// The parts that the monitors' readings are made of.
import * as z from "zod";
import { sum } from "../contract/counts.js";
import type { UmonCounts } from "../contract/readings.js";

export const count = z.number().min(0);
export const counts = z.array(count);

export const stackCounts = z.object({
  /** Hits by stack position, most recent first. */
  hits: counts,
  misses: count,
});

export function byPrivateLevel<Value extends z.ZodType>(
  value: Value,
): Record<"l1i" | "l1d" | "l2", z.ZodOptional<Value>> {
  return { l1i: value.optional(), l1d: value.optional(), l2: value.optional() };
}

export function byLevel<Value extends z.ZodType>(
  value: Value,
): z.ZodObject<Record<"l1i" | "l1d" | "l2" | "llc", z.ZodOptional<Value>>> {
  return z.object({ ...byPrivateLevel(value), llc: value.optional() });
}

/**
 * The stack counts of a miss curve. Each position is rounded by itself, and the most recent one takes what
 * is left of the accesses. Differences of rounded misses could fall as a core speeds up, and so shake a
 * sound controller.
 */
export function histogram(depth: number, missesAt: (depth: number) => number): UmonCounts {
  const curve = Array.from({ length: depth + 1 }, (_, at) => missesAt(at));
  const deeper = curve.slice(2).map((misses, i) => Math.round(curve[i + 1] - misses));
  const misses = Math.round(curve[depth]);
  const rest = curve[0] > curve[1] ? Math.round(curve[0]) - sum(deeper) - misses : 0;
  return { hits: [Math.max(0, rest), ...deeper], misses };
}
