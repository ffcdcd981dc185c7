import { NONE } from "../../hw/cache/sentinels.js";
import { LineMap } from "../../hw/tables/line-map.js";
import { DistanceTally } from "./distance-tally.js";
import { LruStack } from "./lru-stack.js";
import type { Histograms } from "./profile.js";
import { widenedCounts } from "./widened.js";

/** Takes a program's references, a line at a time. */
export interface Profiler {
  add(thread: number, tag: number, high: number, isWrite: boolean): void;
  /** What it has counted since the last call. Its stacks stay as they are. */
  take(): Histograms;
}

/** Numbers lines from 0, in the order of their first use. */
export class LineNumbers {
  count = 0;
  private readonly known = new LineMap(() => true);

  numberOf(tag: number, high: number, space: number): number {
    const line = this.known.get(tag, high, space);
    if (line !== NONE) return line | 0;
    this.known.set(tag, high, space, this.count);
    return this.count++;
  }
}

/** References that wait to be counted together. */
const BATCH = 1024;

/** The exact reuse distances in one stack, whichever thread a reference is from. */
export class ReuseProfiler implements Profiler {
  readonly lines = new LineNumbers();
  readonly stack = new LruStack();
  private readonly tally = new DistanceTally(true);
  private usedAt = new Float64Array(256);
  private time = 0;

  private readonly tags = new Int32Array(BATCH);
  private readonly highs = new Int32Array(BATCH);
  private readonly numbers = new Int32Array(BATCH);
  private readonly distances = new Int32Array(BATCH);
  private readonly betweens = new Float64Array(BATCH);
  private waiting = 0;

  add(_thread: number, tag: number, high: number): void {
    this.tags[this.waiting] = tag;
    this.highs[this.waiting] = high;
    if (++this.waiting === BATCH) this.flush();
  }

  /** In place of `add`, for one who needs the distance at once. Gives NONE for a first touch. */
  use(line: number): number {
    const distance = this.stack.touch(line);
    this.tally.add(distance, this.since(line));
    return distance;
  }

  take(): Histograms {
    this.flush();
    return { reuse: this.tally.take() };
  }

  /** One step at a time for all that wait, since short loops let the host overlap its own cache misses. */
  private flush(): void {
    const { tags, highs, numbers, distances, betweens, waiting, lines, stack, tally } = this;
    for (let i = 0; i < waiting; i++) numbers[i] = lines.numberOf(tags[i], highs[i], 0);
    for (let i = 0; i < waiting; i++) betweens[i] = this.since(numbers[i]);
    for (let i = 0; i < waiting; i++) distances[i] = stack.touch(numbers[i]);
    for (let i = 0; i < waiting; i++) tally.add(distances[i], betweens[i]);
    this.waiting = 0;
  }

  /** The references since its last use, which this one replaces. */
  private since(line: number): number {
    if (line >= this.usedAt.length) this.usedAt = widenedCounts(this.usedAt, line);
    const between = this.time - this.usedAt[line];
    this.usedAt[line] = ++this.time;
    return between;
  }
}
