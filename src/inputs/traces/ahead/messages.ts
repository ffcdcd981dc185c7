import { References } from "../../../../hw/programs/references.js";
import type { Traits } from "../parsing/format.js";
import type { Remarks } from "../parsing/notes.js";
import { BATCH_REFERENCES } from "../reader.js";
import type { Location } from "../sources/location.js";
import type { TraceOptions } from "../trace.js";

/** A message costs about as much as a batch, so each message announces several. */
export const BATCHES_PER_MESSAGE = 16;
export const MESSAGES_IN_FLIGHT = 4;

/** The first message to the reading thread. Each later one is true when the batches of one message are free again, or false to stop. */
export interface ReadRequest {
  readonly location: Location;
  readonly options: Omit<TraceOptions, "format" | "signal">;
  readonly format?: string;
  /** One for each batch of each message. */
  readonly memories: readonly SharedArrayBuffer[];
}

/** How the trace stood after one batch. */
export interface BatchState {
  /** Absent at the end of a pass. */
  readonly length?: number;
  readonly progress: number;
  readonly remarks: Remarks;
}

export interface BatchMessage {
  /** Absent if the trace could not be opened. */
  readonly facts?: { readonly format: string; readonly traits: Traits };
  readonly states: readonly BatchState[];
  /** The message of the `InputError` that came after them. */
  readonly fault?: string;
}

export function sharedMemories(): SharedArrayBuffer[] {
  const bytes = References.bytesFor(BATCH_REFERENCES);
  return Array.from(
    { length: MESSAGES_IN_FLIGHT * BATCHES_PER_MESSAGE },
    () => new SharedArrayBuffer(bytes),
  );
}

export function batchesIn({ memories, options }: ReadRequest): References[] {
  return memories.map(
    (memory) => new References(BATCH_REFERENCES, options.fetchLine, false, memory),
  );
}
