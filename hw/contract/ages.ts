import type { MachineDescription } from "./description.js";

// A line's age is the time since its last read, on a clock that counts its owner's LLC reads. So the
// ages at which a program comes back to its lines do not depend on its speed or on its neighbours.

/** A line is fresh until its first hit in the LLC. */
export const LINE_KINDS = ["fresh", "reused"] as const;
export type LineKind = (typeof LINE_KINDS)[number];

/** Ages of 0 ticks, of 1, of 2 and 3, of 4 to 7, and so on. The clock wraps after the last. */
export const AGE_BANDS = 12;

export const TOP_RANK = 255;

/** The ticks in which a core reads as many lines as the LLC has. */
export const TICKS_PER_CACHE = 64;

export function readsPerTick({ llc, line }: MachineDescription): number {
  return Math.ceil(llc.size / line / TICKS_PER_CACHE);
}

export function bandOf(age: number): number {
  return 32 - Math.clz32(age);
}

export function ticksInBand(band: number): number {
  return 2 ** Math.max(0, band - 1);
}

/** The shadow tags that watch ages hold so many times the LLC's ways. */
export const AGE_SHADOW_REACH = 2;
