import type { CoreDescription } from "./description.js";

/**
 * Time runs in ticks, one for each dispatch slot. Whole ticks add up exactly, so a result never
 * depends on where a core was paused.
 */
export function toTicks(cycles: number, { width }: CoreDescription): number {
  return cycles * width;
}

export function toCycles(ticks: number, { width }: CoreDescription): number {
  return Math.ceil(ticks / width);
}
