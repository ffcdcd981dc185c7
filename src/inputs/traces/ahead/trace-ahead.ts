import { on } from "node:events";
import type { Worker } from "node:worker_threads";
import { References } from "../../../../hw/programs/references.js";
import { InputError } from "../../../base/errors.js";
import type { OpenProgram } from "../../../loop/progress.js";
import type { Traits } from "../parsing/format.js";
import type { Remarks } from "../parsing/notes.js";
import { BATCH_REFERENCES } from "../reader.js";
import type { Location } from "../sources/location.js";
import type { TraceOptions } from "../trace.js";
import { type BatchMessage, batchesIn, type ReadRequest, sharedMemories } from "./messages.js";
import { readerThread } from "./threads.js";

/**
 * A `Trace` that another thread reads, some batches ahead. Its remarks and faults show only when the
 * core gets to them, so a run is the same as without it.
 */
export class TraceAhead implements OpenProgram {
  readonly filtered: boolean;
  progress = 0;
  remarks: Remarks = { notes: [], warnings: [] };
  /** One copy from another core's cache costs less than a miss for each field of each record. */
  private readonly own = new References(BATCH_REFERENCES);
  private inMessage = 0;
  private at = 0;

  private constructor(
    readonly format: string,
    readonly traits: Traits,
    private readonly thread: Worker,
    private readonly messages: AsyncIterator<BatchMessage[]>,
    private message: BatchMessage,
    private readonly batches: readonly References[],
  ) {
    this.filtered = traits.filtered;
  }

  static async open(location: Location, given: TraceOptions = {}): Promise<TraceAhead> {
    const { format, signal, ...options } = given;
    const request: ReadRequest = {
      location,
      options,
      format: format?.id,
      memories: sharedMemories(),
    };
    const thread = readerThread();
    thread.postMessage(request);
    const messages = on(thread, "message", { signal });
    thread.once("exit", () => messages.return?.());
    try {
      const first = await nextOf(messages);
      if (!first.facts) throw new InputError(first.fault);
      const { facts } = first;
      return new TraceAhead(
        facts.format,
        facts.traits,
        thread,
        messages,
        first,
        batchesIn(request),
      );
    } catch (error) {
      thread.postMessage(false);
      throw error;
    }
  }

  async next(): Promise<References | undefined> {
    while (this.inMessage === this.message.states.length) {
      if (this.message.fault !== undefined) throw new InputError(this.message.fault);
      this.thread.postMessage(true);
      this.message = await nextOf(this.messages);
      this.inMessage = 0;
    }
    const { length, progress, remarks } = this.message.states[this.inMessage++];
    const batch = this.batches[this.at];
    this.at = (this.at + 1) % this.batches.length;
    this.progress = progress;
    this.remarks = remarks;
    if (length === undefined) return undefined;
    batch.length = length;
    return this.own.take(batch);
  }

  /** The thread ends by itself, once it has closed the file and ended any process that unpacks it. */
  close(): void {
    this.thread.postMessage(false);
  }
}

async function nextOf(messages: AsyncIterator<BatchMessage[]>): Promise<BatchMessage> {
  const { done, value } = await messages.next();
  if (done) throw new Error("the thread that read a trace has ended");
  return value[0];
}
