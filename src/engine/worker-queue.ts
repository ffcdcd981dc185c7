import { sum } from "../../hw/contract/counts.js";

/** A thread, and the keys of the segments that it was last asked to record. */
export interface Thread {
  readonly index: number;
  segments: readonly string[];
  isBusy: boolean;
}

interface Task {
  readonly segments: readonly string[];
  start(thread: Thread, record: boolean): void;
}

/** Only so many waiting tasks are looked at, so that a long queue costs no more than a short one. */
const LOOKAHEAD = 512;

function covers(held: readonly string[], { segments }: Task): boolean {
  return segments.length > 0 && segments.every((key) => held.includes(key));
}

/**
 * Runs one task at a time on each thread. A free thread takes a task whose segments it has recorded. If there is
 * none, it takes the first task whose segments no other thread has, and failing that the first of all.
 * A thread records segments only if enough waiting tasks can use them.
 */
export class WorkerQueue {
  private readonly threads: readonly Thread[];
  private readonly waiting: Task[] = [];
  private isDue = false;

  constructor(length: number) {
    this.threads = Array.from({ length }, (_, index) => ({ index, segments: [], isBusy: false }));
  }

  async take<Value>(
    segments: readonly string[],
    task: (thread: Thread, record: boolean) => Promise<Value>,
  ): Promise<Value> {
    const [thread, record] = await new Promise<[Thread, boolean]>((resolve) => {
      this.waiting.push({ segments, start: (...given) => resolve(given) });
      this.assignSoon();
    });
    try {
      return await task(thread, record);
    } finally {
      thread.isBusy = false;
      this.assignSoon();
    }
  }

  /** Tasks come in bursts, and are best assigned when all of one are there. */
  private assignSoon(): void {
    if (!this.isDue) setImmediate(() => this.assign());
    this.isDue = true;
  }

  private assign(): void {
    const { threads, waiting } = this;
    const starts = new Map<Thread, Task>();
    const held = threads.map(({ segments }) => segments);
    this.isDue = false;
    for (const thread of threads) {
      if (thread.isBusy || waiting.length === 0) continue;
      const near = waiting.slice(0, LOOKAHEAD);
      let at = near.findIndex((task) => covers(thread.segments, task));
      if (at < 0) at = near.findIndex((task) => !held.some((segments) => covers(segments, task)));
      const [next] = waiting.splice(Math.max(0, at), 1);
      starts.set(thread, next);
      held[thread.index] = next.segments;
    }
    for (const [thread, task] of starts) {
      const sharers = held.filter((segments) => covers(segments, task)).length;
      const later = waiting.slice(0, LOOKAHEAD).filter((other) => covers(task.segments, other));
      const cores = sum(later.map(({ segments }) => segments.length));
      // Recording costs about what one later run saves.
      const record =
        !covers(thread.segments, task) && cores > 0 && cores >= sharers * task.segments.length;
      if (record) thread.segments = task.segments;
      thread.isBusy = true;
      task.start(thread, record);
    }
  }
}
