import { setMaxListeners } from "node:events";
import { statfsSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { cachesFor } from "../../../hw/cache/hierarchy.js";
import { SegmentWriter } from "../../../hw/core/segment-writer.js";
import { marksOf } from "../../../hw/machine/measurement.js";
import { type Opener, openInput } from "../../setup/inputs.js";
import type { Job } from "../../setup/job.js";
import { type Room, SegmentFile } from "./file.js";
import { segmentKeys } from "./keys.js";

const MOST_BYTES = 2 ** 32;

/** All threads together take a quarter of the free space, which may be memory that a job is charged for. */
function roomForFiles(): number {
  try {
    const { bavail, bsize } = statfsSync(tmpdir());
    const free = Math.min(bavail * bsize, process.constrainedMemory() || Number.POSITIVE_INFINITY);
    return Math.min(MOST_BYTES, free / 4 / availableParallelism());
  } catch {
    return 0;
  }
}

/** One thread's copy of the first stages' output, for the last mix that it was asked to keep. */
export class SegmentCache {
  private readonly files = new Map<string, SegmentFile>();
  private stop = new AbortController();
  /** The keys of the last mix that did not fit. */
  private tooLong = "";

  constructor(private readonly room: () => number = roomForFiles) {}

  /** Runs a job from its stored segments, if they are here or are to be recorded. */
  async serve<Value>(
    job: Job,
    { record, signal }: { readonly record: boolean; readonly signal?: AbortSignal },
    work: (open?: Opener) => Promise<Value>,
  ): Promise<Value> {
    const keys = segmentKeys(job);
    const isHere = keys.every((key) => this.files.has(key));
    if (keys.length === 0 || (!isHere && (!record || keys.join() === this.tooLong))) return work();
    if (!isHere) this.clear();
    // A file's trace stays open for later jobs, so this job's signal reaches it only through here.
    const { stop } = this;
    const passOn = (): void => stop.abort(signal?.reason);
    setMaxListeners(0, stop.signal);
    signal?.addEventListener("abort", passOn);
    let isSound = false;
    try {
      const value = await work(this.opener(keys, job.warmup));
      isSound = [...this.files.values()].every(({ isWhole }) => isWhole);
      if (!isSound) this.tooLong = keys.join();
      return value;
    } finally {
      signal?.removeEventListener("abort", passOn);
      if (!isSound || stop.signal.aborted) this.clear();
    }
  }

  clear(): void {
    for (const file of this.files.values()) file.close();
    this.files.clear();
    this.stop = new AbortController();
  }

  private opener(keys: readonly string[], warmup: number): Opener {
    let room: Room | undefined;
    return async (input, job, options) => {
      const key = keys[job.inputs.indexOf(input)];
      let file = this.files.get(key);
      if (!file) {
        const opened = await openInput(input, job, { ...options, signal: this.stop.signal });
        const { program, trace } = opened;
        if (!program) return opened;
        const machine = cachesFor(job.machine, program.filtered);
        const marks = marksOf(warmup, input.instructions);
        const writer = new SegmentWriter(machine, program, job.seed, marks);
        room ??= { bytes: this.room() };
        file = new SegmentFile(program, trace, writer, room);
        this.files.set(key, file);
      }
      return file.play(input);
    };
  }
}
