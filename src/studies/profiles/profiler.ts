import type { Histograms } from "../../inputs/profiles/profile.js";
import { DistanceTally } from "./distance-tally.js";
import { LineNumbers } from "./line-numbers.js";
import { LruStack } from "./lru-stack.js";
import { widenedCounts } from "./widened.js";

/** Takes a program's references, a line at a time. */
export interface Profiler {
  add(thread: number, tag: number, high: number, isWrite: boolean): void;
  /** The same for a stretch of one thread's references, where that is quicker. */
  addMany?(tags: Int32Array, highs: Int32Array, from: number, to: number): void;
  /** What it has counted since the last call. Its stacks stay as they are. */
  take(): Histograms;
}

/** References that are counted together. */
const BATCH = 1024;

/** The exact reuse distances in one stack, whichever thread a reference is from. */
export class ReuseProfiler implements Profiler {
  readonly lines = new LineNumbers();
  readonly stack = new LruStack();
  private readonly tally = new DistanceTally(true);
  private usedAt = new Float64Array(256);
  private time = 0;

  private readonly numbers = new Int32Array(BATCH);
  private readonly distances = new Int32Array(BATCH);
  private readonly betweens = new Float64Array(BATCH);

  add(_thread: number, tag: number, high: number): void {
    this.use(this.lines.numberOf(tag, high, 0));
  }

  addMany(tags: Int32Array, highs: Int32Array, from: number, to: number): void {
    for (let at = from; at < to; at += BATCH)
      this.addAll(tags, highs, at, Math.min(BATCH, to - at));
  }

  /** In place of `add`, for one who needs the distance at once. Gives NONE for a first touch. */
  use(line: number): number {
    const distance = this.stack.touch(line);
    this.tally.add(distance, this.since(line));
    return distance;
  }

  take(): Histograms {
    return { reuse: this.tally.take() };
  }

  /** One step at a time for all, since short loops let the host overlap its own cache misses. */
  private addAll(tags: Int32Array, highs: Int32Array, from: number, count: number): void {
    this.number(tags, highs, from, count);
    this.clock(count);
    this.rank(count);
    this.tally.addAll(this.distances, this.betweens, count);
  }

  private number(tags: Int32Array, highs: Int32Array, from: number, count: number): void {
    const { numbers, lines } = this;
    for (let i = 0; i < count; i++) numbers[i] = lines.numberOf(tags[from + i], highs[from + i], 0);
  }

  private clock(count: number): void {
    const { numbers, betweens } = this;
    for (let i = 0; i < count; i++) betweens[i] = this.since(numbers[i]);
  }

  private rank(count: number): void {
    const { numbers, distances, stack } = this;
    for (let i = 0; i < count; i++) distances[i] = stack.touch(numbers[i]);
  }

  /** The references since its last use, which this one replaces. */
  private since(line: number): number {
    if (line >= this.usedAt.length) this.usedAt = widenedCounts(this.usedAt, line);
    const between = this.time - this.usedAt[line];
    this.usedAt[line] = ++this.time;
    return between;
  }
}
