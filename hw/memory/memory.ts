import type { MachineDescription } from "../contract/description.js";
import { toTicks } from "../contract/ticks.js";

/** The timing of main memory. It is asked in the order of time, in ticks. */
export interface Memory {
  /** When it can start another transfer. */
  readonly freeAt: number;
  /** Gives the time at which the line is back. */
  read(core: number, tag: number, high: number, now: number): number;
  /** Gives the time at which it takes the write. A part of a line costs a whole burst. */
  write(core: number, tag: number, high: number, now: number): number;
  /** Memory keeps its nanoseconds, which are more ticks of a faster clock. */
  retime(mhz: number, now: number): void;
}

export function ticksOfNs(ns: number, mhz: number, { core }: MachineDescription): number {
  return toTicks((ns * mhz) / 1000, core);
}
