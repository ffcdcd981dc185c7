import type { References } from "../../hw/core/references.js";

/** Turns the bytes of one pass over a trace into references. */
export interface Parser {
  /**
   * Takes the next bytes, once the earlier ones are parsed and may have been overwritten.
   * Undefined says that the file ends.
   */
  feed(chunk: Buffer | undefined): void;
  /** Adds references until the batch is full or the whole records so far are used up. */
  parse(batch: References): void;
  /** What the user should know about how the trace was read. */
  readonly notes: readonly string[];
}

export interface TraceFormat {
  readonly id: string;
  readonly summary: string;
  /** Its references have been through private caches already. */
  readonly filtered: boolean;
  /** It says which instructions need which results. */
  readonly hasDependences: boolean;
  /** How well a file's first bytes fit: 0 for not at all, 1 for every record. */
  fit(head: Buffer): number;
  /** The label names the file in messages. */
  parser(label: string, head: Buffer): Parser;
}
