import type { SchemeDescriptions } from "../contract/schemes.js";
import type { Partitions } from "./partitions.js";

type Tuning = SchemeDescriptions["vantage"];

/** The candidates of a partition after which its setpoint moves. */
const WINDOW = 256;
/** A timestamp has 8 bits, and advances about 16 times while its partition is gone through. */
const OLDEST = 255;
const TICKS_PER_SIZE = 16;

/** How many of a window's candidates a partition of this size should have demoted. */
export function demotionsWanted(size: number, target: number, tuning: Tuning): number {
  if (size <= target) return 0;
  const { maxAperture, slack, thresholds } = tuning;
  const step = Math.ceil(((size - target) * (thresholds - 1)) / (slack * target));
  return (WINDOW * maxAperture * Math.min(thresholds, Math.max(1, step))) / thresholds;
}

/** Vantage's feedback loops, one for each partition: they find the age from which to demote. */
export class Setpoints {
  /** Per partition: how far its setpoint lies behind its clock. */
  readonly distances: Uint8Array;
  private readonly stamps: Uint8Array;
  private readonly clocks: Uint8Array;
  private readonly accesses: Int32Array;
  private readonly seen: Uint16Array;
  private readonly demoted: Uint16Array;

  constructor(
    private readonly partitions: Partitions,
    private readonly tuning: Tuning,
  ) {
    const { length } = partitions.sizes;
    this.stamps = new Uint8Array(partitions.ofSlot.length);
    this.distances = new Uint8Array(length);
    this.clocks = new Uint8Array(length);
    this.accesses = new Int32Array(length);
    this.seen = new Uint16Array(length);
    this.demoted = new Uint16Array(length);
  }

  stamp(slot: number, partition: number): void {
    this.stamps[slot] = this.clocks[partition];
    if (++this.accesses[partition] * TICKS_PER_SIZE < this.partitions.sizes[partition]) return;
    this.accesses[partition] = 0;
    this.clocks[partition]++;
  }

  /** Judges a candidate of a partition that is over its target. */
  demotes(slot: number, partition: number): boolean {
    const age = (this.clocks[partition] - this.stamps[slot]) & OLDEST;
    const isOld = age >= this.distances[partition];
    if (isOld) this.demoted[partition]++;
    if (++this.seen[partition] === WINDOW) this.adjust(partition);
    return isOld;
  }

  /** Too many demotions raise the age. The paper's text has it the other way, which runs away. */
  private adjust(partition: number): void {
    const { sizes, targets } = this.partitions;
    const wanted = demotionsWanted(sizes[partition], targets[partition], this.tuning);
    const distance = this.distances[partition] + Math.sign(this.demoted[partition] - wanted);
    this.distances[partition] = Math.max(0, Math.min(OLDEST, distance));
    this.seen[partition] = 0;
    this.demoted[partition] = 0;
  }
}
