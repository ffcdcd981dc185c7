import { NONE } from "../../../hw/tables/sentinels.js";
import type { Histograms } from "../../inputs/profiles/profile.js";
import { DistanceTally } from "./distance-tally.js";
import { LruStack } from "./lru-stack.js";
import { type Profiler, ReuseProfiler } from "./profiler.js";
import { widened } from "./widened.js";

export const IGNORED = ["sharing", "writes"] as const;

export interface ThreadOptions {
  /** Wu and Yeung's diagnostics: each thread has its own addresses, or writes count as reads. */
  readonly ignore?: (typeof IGNORED)[number];
  /** By line number, from an earlier pass: 1 where no thread makes nine tenths of the references. */
  readonly sharedLines?: Uint8Array;
}

/** A thread's copy of a line has these fields. A line's copies are a list. */
const [THREAD, OWN_NUMBER, NEXT, FIELDS] = [0, 1, 2, 3];

/** Wu and Yeung's concurrent and private-stack reuse distances, of threads that share data. */
export class ThreadProfiler implements Profiler {
  private readonly concurrent = new ReuseProfiler();
  private readonly stacks: readonly LruStack[];
  /** Each stack numbers its own lines, so that its memory follows its thread's footprint. */
  private readonly numbered: Int32Array;
  private firstCopy = new Int32Array(256).fill(NONE);
  private copies = new Int32Array(256 * FIELDS);
  private end = 0;
  private readonly own = new DistanceTally();
  private readonly forwarded = new DistanceTally();
  private readonly sharedConcurrent = new DistanceTally();
  private readonly sharedOwn = new DistanceTally();

  constructor(
    threads: number,
    private readonly options: ThreadOptions = {},
  ) {
    this.stacks = Array.from({ length: threads }, () => new LruStack());
    this.numbered = new Int32Array(threads);
  }

  add(thread: number, tag: number, high: number, isWrite: boolean): void {
    const { stacks, options } = this;
    const line = this.concurrent.lines.numberOf(
      tag,
      high,
      options.ignore === "sharing" ? thread : 0,
    );
    const distance = this.concurrent.use(line);
    const own = this.copyOf(line, thread);
    const { copies } = this;
    const depth = stacks[thread].touch(copies[own + OWN_NUMBER]);
    const invalidates = isWrite && options.ignore !== "writes";
    let nearest = depth;
    for (let at = this.firstCopy[line]; at !== NONE; at = copies[at + NEXT]) {
      if (nearest === 0 && !invalidates) break;
      if (at === own) continue;
      const stack = stacks[copies[at + THREAD]];
      const other = stack.depthOf(copies[at + OWN_NUMBER]);
      if (other !== NONE && (nearest === NONE || other < nearest)) nearest = other;
      if (invalidates) stack.invalidate(copies[at + OWN_NUMBER]);
    }
    this.own.add(depth);
    this.forwarded.add(nearest);
    if (options.sharedLines?.[line] !== 1) return;
    this.sharedConcurrent.add(distance);
    this.sharedOwn.add(depth);
  }

  take(): Histograms {
    const shared = { reuse: this.sharedConcurrent.take(), private: this.sharedOwn.take() };
    return {
      ...this.concurrent.take(),
      private: this.own.take(),
      forwarded: this.forwarded.take(),
      ...(this.options.sharedLines && { shared }),
    };
  }

  private copyOf(line: number, thread: number): number {
    if (line >= this.firstCopy.length) this.firstCopy = widened(this.firstCopy, line, NONE);
    for (let at = this.firstCopy[line]; at !== NONE; at = this.copies[at + NEXT]) {
      if (this.copies[at + THREAD] === thread) return at;
    }
    const at = this.end;
    this.end += FIELDS;
    if (this.end > this.copies.length) this.copies = widened(this.copies, this.end);
    this.copies[at + THREAD] = thread;
    this.copies[at + OWN_NUMBER] = this.numbered[thread]++;
    this.copies[at + NEXT] = this.firstCopy[line];
    this.firstCopy[line] = at;
    return at;
  }
}
