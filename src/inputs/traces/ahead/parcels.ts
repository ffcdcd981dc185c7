import { References } from "../../../../hw/programs/references.js";
import type { Traits } from "../parsing/format.js";
import type { Remarks } from "../parsing/notes.js";
import { BATCH_REFERENCES } from "../reader.js";
import type { Location } from "../sources/location.js";
import type { TraceOptions } from "../trace.js";

/** A message costs about as much as a batch, so batches travel in parcels. */
export const BATCHES_PER_PARCEL = 16;
export const PARCELS = 4;

/** The first message to the reading thread. Each later one is true for a parcel that is free again, or false to stop. */
export interface Order {
  readonly location: Location;
  readonly options: Omit<TraceOptions, "format" | "signal">;
  readonly format?: string;
  /** One for each batch of each parcel. */
  readonly memories: readonly SharedArrayBuffer[];
}

/** How the trace stood after one batch. */
export interface Label {
  /** Absent at the end of a pass. */
  readonly length?: number;
  readonly progress: number;
  readonly remarks: Remarks;
}

export interface Parcel {
  /** Absent if the trace could not be opened. */
  readonly facts?: { readonly format: string; readonly traits: Traits };
  readonly labels: readonly Label[];
  /** The message of the `InputError` that came after them. */
  readonly fault?: string;
}

export function sharedMemories(): SharedArrayBuffer[] {
  const bytes = References.bytesFor(BATCH_REFERENCES);
  return Array.from({ length: PARCELS * BATCHES_PER_PARCEL }, () => new SharedArrayBuffer(bytes));
}

export function batchesIn({ memories, options }: Order): References[] {
  return memories.map(
    (memory) => new References(BATCH_REFERENCES, options.fetchLine, false, memory),
  );
}
