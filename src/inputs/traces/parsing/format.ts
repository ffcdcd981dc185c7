import type { Parser } from "./parser.js";

/** How much of a trace is read to tell its format. */
export const HEAD_BYTES = 2 ** 16;

/** What a trace says of its program, besides the addresses. */
export interface Traits {
  /** Its references have been through private caches already. */
  readonly filtered: boolean;
  /** Otherwise each record counts as one. */
  readonly instructions: boolean;
  readonly programCounters: boolean;
  readonly sizes: boolean;
  /** Which instructions need which results. */
  readonly dependences: boolean;
  /** Which instructions are branches, and where they went. */
  readonly branches: boolean;
}

export interface TraceFormat {
  readonly id: string;
  readonly summary: string;
  /** The format's own label for each type in a parser's `tally`; by default the type's number. */
  readonly labels?: readonly string[];
  /** By label. */
  readonly meanings?: Readonly<Record<string, string>>;
  /** How well a file's first bytes fit: 0 for not at all, 1 for every record. */
  fit(head: Buffer): number;
  /** The label names the file in messages. */
  parser(label: string, head: Buffer): Parser;
}
