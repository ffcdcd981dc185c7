import { sum } from "../../hw/contract/counts.js";

/** A thread, and the keys of the segments that it was last asked to record. */
export interface Lane {
  readonly index: number;
  segments: readonly string[];
  isBusy: boolean;
}

interface Task {
  readonly segments: readonly string[];
  start(lane: Lane, record: boolean): void;
}

/** So that a long queue costs no more than a short one. */
const LOOKAHEAD = 512;

function covers(held: readonly string[], { segments }: Task): boolean {
  return segments.length > 0 && segments.every((key) => held.includes(key));
}

/**
 * Lets so many tasks run at once. A free lane takes a task that it has the segments for, or else the first
 * that no other lane has them for, or else the first. It records segments only if enough waiting tasks can use them.
 */
export class Lanes {
  private readonly lanes: readonly Lane[];
  private readonly waiting: Task[] = [];
  private isDue = false;

  constructor(length: number) {
    this.lanes = Array.from({ length }, (_, index) => ({ index, segments: [], isBusy: false }));
  }

  async take<Value>(
    segments: readonly string[],
    task: (lane: Lane, record: boolean) => Promise<Value>,
  ): Promise<Value> {
    const [lane, record] = await new Promise<[Lane, boolean]>((resolve) => {
      this.waiting.push({ segments, start: (...given) => resolve(given) });
      this.assignSoon();
    });
    try {
      return await task(lane, record);
    } finally {
      lane.isBusy = false;
      this.assignSoon();
    }
  }

  /** Tasks come in bursts, and are best assigned when all of one are there. */
  private assignSoon(): void {
    if (!this.isDue) setImmediate(() => this.assign());
    this.isDue = true;
  }

  private assign(): void {
    const { lanes, waiting } = this;
    const starts = new Map<Lane, Task>();
    const held = lanes.map(({ segments }) => segments);
    this.isDue = false;
    for (const lane of lanes) {
      if (lane.isBusy || waiting.length === 0) continue;
      const near = waiting.slice(0, LOOKAHEAD);
      let at = near.findIndex((task) => covers(lane.segments, task));
      if (at < 0) at = near.findIndex((task) => !held.some((segments) => covers(segments, task)));
      const [next] = waiting.splice(Math.max(0, at), 1);
      starts.set(lane, next);
      held[lane.index] = next.segments;
    }
    for (const [lane, task] of starts) {
      const sharers = held.filter((segments) => covers(segments, task)).length;
      const later = waiting.slice(0, LOOKAHEAD).filter((other) => covers(task.segments, other));
      const cores = sum(later.map(({ segments }) => segments.length));
      // Recording costs about what one later run saves.
      const record =
        !covers(lane.segments, task) && cores > 0 && cores >= sharers * task.segments.length;
      if (record) lane.segments = task.segments;
      lane.isBusy = true;
      task.start(lane, record);
    }
  }
}
