import type { PartSettings } from "../../contract/ids.js";
import { LineMap } from "../../tables/line-map.js";
import type { Random } from "../../tables/random.js";
import { SaturatingCounters } from "../../tables/saturating-counters.js";
import { NONE } from "../../tables/sentinels.js";
import type { DistancePredictor } from "./distance-predictor.js";

/** One LLC read. Time counts those. */
export interface Read {
  time: number;
  tag: number;
  high: number;
  space: number;
}

export type Train = (entry: number, distance: number) => void;

export interface Sampler {
  /** Ends the watches on this line, and those that have run out. */
  resolve(read: Readonly<Read>): void;
  watch(read: Readonly<Read>, entry: number): void;
}

/** Watches lines until they return: every read's, or one at a time for each entry. */
class Watches implements Sampler {
  /** By the time of their start, modulo the longest distance: the entry, or NONE once it is over. */
  private readonly entries: Int16Array;
  private readonly generations: Int32Array;
  private readonly starts: LineMap;
  /** Per entry: the generation that has a watch out, or 0. */
  private readonly watching: Int32Array;
  private now = 0;

  constructor(
    private readonly predictor: DistancePredictor,
    private readonly train: Train,
    private readonly longest: number,
    private readonly isSingle: boolean,
  ) {
    this.entries = new Int16Array(longest).fill(NONE);
    this.generations = new Int32Array(longest);
    this.watching = new Int32Array(predictor.table.size);
    this.starts = new LineMap((start) => this.isOpen(start));
  }

  resolve({ time, tag, high, space }: Readonly<Read>): void {
    this.now = time;
    this.end(time % this.longest, this.longest);
    const start = this.starts.get(tag, high, space);
    if (start !== NONE && this.isOpen(start)) this.end(start % this.longest, time - start);
  }

  watch({ time, tag, high, space }: Readonly<Read>, entry: number): void {
    const generation = this.predictor.generations[entry];
    if (this.isSingle && this.watching[entry] === generation) return;
    this.watching[entry] = generation;
    this.starts.set(tag, high, space, time);
    this.entries[time % this.longest] = entry;
    this.generations[time % this.longest] = generation;
  }

  private isOpen(start: number): boolean {
    return this.now - start < this.longest && this.entries[start % this.longest] !== NONE;
  }

  private end(at: number, distance: number): void {
    const entry = this.entries[at];
    this.entries[at] = NONE;
    if (entry === NONE || this.generations[at] !== this.predictor.generations[entry]) return;
    this.watching[entry] = 0;
    this.train(entry, distance);
  }
}

const FIFO_LENGTH = 8;
const SAMPLING_PERIOD = 256;
const MOST_OWED = 3;

/** A short queue of random reads. A sample that leaves it unused cancels one later short distance. */
class ShortSamples implements Sampler {
  private readonly queue: (Read & { entry: number; generation: number; isSpent: boolean })[] = [];
  private readonly owed: SaturatingCounters;

  constructor(
    private readonly predictor: DistancePredictor,
    private readonly train: Train,
    private readonly random: Random,
  ) {
    this.owed = new SaturatingCounters(predictor.table.size, MOST_OWED);
  }

  resolve({ time, tag, high, space }: Readonly<Read>): void {
    for (const sample of this.queue) {
      if (
        sample.tag !== tag ||
        sample.high !== high ||
        sample.space !== space ||
        !this.isOpen(sample)
      )
        continue;
      sample.isSpent = true;
      if (this.owed.at(sample.entry) > 0) this.owed.add(sample.entry, -1);
      else this.train(sample.entry, time - sample.time);
    }
  }

  watch(read: Readonly<Read>, entry: number): void {
    if (this.random.below(SAMPLING_PERIOD) !== 0) return;
    this.queue.push({
      ...read,
      entry,
      generation: this.predictor.generations[entry],
      isSpent: false,
    });
    const leaving = this.queue.length > FIFO_LENGTH ? this.queue.shift() : undefined;
    if (leaving && this.isOpen(leaving)) this.owed.add(leaving.entry, 1);
  }

  private isOpen({ isSpent, entry, generation }: (typeof this.queue)[number]): boolean {
    return !isSpent && generation === this.predictor.generations[entry];
  }
}

export function samplersFor(
  { sampler, longest }: PartSettings["rdm"],
  predictor: DistancePredictor,
  train: Train,
  random: Random,
): Sampler[] {
  const watches = new Watches(predictor, train, longest, sampler !== "fs");
  return sampler === "sps-srds" ? [watches, new ShortSamples(predictor, train, random)] : [watches];
}
