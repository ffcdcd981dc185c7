import { toTicks } from "../contract/ticks.js";
import type { Store } from "../seams/organisation.js";
import { NONE } from "../tables/sentinels.js";
import { AwakeTime, type LinePower } from "./line-power.js";

/** Güney's line of 64 bytes has so many bits beside its data. */
const TAG_BITS = 25;

/**
 * Drowsy lines keep their data at a low voltage. All turn drowsy at a fixed period, and an access
 * wakes its set: the whole of it or, with tags decoupled, the tags and then the one line.
 */
export class Drowsy implements LinePower {
  readonly awake: AwakeTime;
  private readonly period: number;
  private readonly wakeTicks: number;
  /** The bits that wake with a set, and with a line. */
  private readonly setBits: number;
  private readonly lineBits: number;
  /** The end of the period in which each was last woken. */
  private readonly setsUntil: Float64Array;
  private readonly linesUntil: Float64Array;
  private periodEnd: number;
  private now = 0;

  constructor({ array, machine }: Store) {
    const { sleep, llc, core, line } = machine;
    const bits = 8 * line + TAG_BITS;
    this.lineBits = sleep.mode === "drowsy-decoupled" ? 8 * line : 0;
    this.setBits = array.ways * (bits - this.lineBits);
    this.awake = new AwakeTime(0, array.tags.length * bits);
    this.period = toTicks(sleep.drowsyCycles, core);
    this.periodEnd = this.period;
    this.wakeTicks = toTicks(Math.ceil(llc.latency / 2), core);
    this.setsUntil = new Float64Array(array.sets);
    this.linesUntil = new Float64Array(this.lineBits > 0 ? array.tags.length : 0);
  }

  advance(now: number): void {
    this.now = now;
    if (now < this.periodEnd) return;
    this.awake.set(0, this.periodEnd);
    this.periodEnd = (Math.floor(now / this.period) + 1) * this.period;
  }

  access(set: number, slot: number): number {
    return this.wake(this.setsUntil, set, this.setBits) + (slot === NONE ? 0 : this.filled(slot));
  }

  /** A fill wakes its line while it waits for memory. */
  filled(slot: number): number {
    return this.lineBits > 0 ? this.wake(this.linesUntil, slot, this.lineBits) : 0;
  }

  private wake(awakeUntil: Float64Array, index: number, bits: number): number {
    if (awakeUntil[index] === this.periodEnd) return 0;
    awakeUntil[index] = this.periodEnd;
    this.awake.set(this.awake.amount + bits, this.now);
    return this.wakeTicks;
  }
}
