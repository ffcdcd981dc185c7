import { Kind, References } from "../../../hw/programs/references.js";

/** A part of a trace. With a thread, the counts are of that thread's instructions. */
export interface Slice {
  readonly thread?: number;
  readonly skip?: number;
  readonly instructions?: number;
}

const MOST_THREADS_NAMED = 16;

/** Passes on those records of verbatim batches that belong to a slice. */
export class Selection {
  /** To be filled whenever it is used up. */
  readonly source: References;
  /** Instructions so far, skipped ones included. */
  position = 0;
  isComplete = false;
  /** The first few. */
  readonly threads = new Set<number>();

  private at = 0;
  private readonly skip: number;
  private readonly end: number;
  /** These wait for the next record that is passed on, which may be many batches away. */
  private thread: number | undefined;
  private statedThread: number | undefined;
  private readonly pc = References.verbatim(1);

  constructor(
    readonly slice: Slice,
    capacity: number,
  ) {
    this.source = References.verbatim(capacity);
    this.skip = slice.skip ?? 0;
    this.end = this.skip + (slice.instructions ?? Number.POSITIVE_INFINITY);
  }

  /** Goes on until the batch is full, the slice complete, or the source used up and cleared. */
  copyTo(batch: References): void {
    const { source } = this;
    for (; this.at < source.length; this.at++) {
      if (!batch.hasRoom || this.isComplete) return;
      const kind = source.kinds[this.at];
      if (kind === Kind.Thread) this.enter(source.lows[this.at] >>> 0);
      else if (this.slice.thread !== undefined && this.thread !== this.slice.thread) continue;
      else if (kind !== Kind.Pc) this.take(batch);
      else {
        this.pc.length = 0;
        this.pc.pushRecord(source, this.at);
      }
    }
    this.at = 0;
    source.clear();
  }

  private enter(thread: number): void {
    this.thread = thread;
    if (this.threads.size < MOST_THREADS_NAMED) this.threads.add(thread);
  }

  private take(batch: References): void {
    const { source, at, skip, end, pc, thread } = this;
    const from = Math.max(this.position, skip);
    this.position += source.instructions[at];
    this.isComplete = this.position > end;
    // A record's own instruction is the last of those that it stands for.
    if (this.isComplete && end > from) batch.pushGap(end - from);
    if (!this.isComplete && (this.position > skip || skip === 0)) {
      if (thread !== undefined && thread !== this.statedThread) batch.pushThread(thread);
      this.statedThread = thread;
      if (pc.length > 0) batch.pushRecord(pc, 0);
      batch.pushRecord(source, at, this.position - from);
    }
    pc.length = 0;
  }
}
