import { endianness } from "node:os";
import type { Traits } from "./format.js";
import { cutRecord, Parser } from "./parser.js";

/** A binary format whose records are all of one size, a multiple of four bytes. */
export abstract class FixedRecordParser extends Parser {
  /** The whole records of the last chunk, in little-endian words of 32 bits. */
  protected words: Int32Array = new Int32Array(0);
  protected at = 0;
  protected hasEnded = false;
  /** A copy of the bytes after them. */
  private rest = Buffer.alloc(0);
  /** Where `words` starts in the file. */
  private offset = 0;

  constructor(
    label: string,
    private readonly recordBytes: number,
    traits: Partial<Traits>,
  ) {
    super(label, traits);
  }

  feed(chunk: Buffer | undefined): void {
    const { rest } = this;
    if (!chunk) {
      if (rest.length > 0) this.fail(cutRecord(rest.length));
      this.hasEnded = true;
      return;
    }
    const bytes = rest.length === 0 ? chunk : Buffer.concat([rest, chunk]);
    this.offset += this.words.byteLength;
    this.at = 0;
    this.words = wholeRecords(bytes, this.recordBytes);
    this.rest = Buffer.from(bytes.subarray(this.words.byteLength));
  }

  protected fail(reason: string): never {
    this.failAtByte(this.offset + this.at * 4, reason);
  }
}

/** In place, where the bytes are aligned and the computer is little-endian. */
export function wholeRecords(bytes: Buffer, recordBytes: number): Int32Array {
  const length = bytes.length - (bytes.length % recordBytes);
  if (endianness() !== "LE") {
    return new Int32Array(length / 4).map((_, word) => bytes.readInt32LE(4 * word));
  }
  const aligned = bytes.byteOffset % 4 === 0 ? bytes : new Uint8Array(bytes);
  return new Int32Array(aligned.buffer, aligned.byteOffset, length / 4);
}

/** The share of the bytes that lie in plausible records. */
export function sharePlausible(
  head: Buffer,
  recordBytes: number,
  isPlausible: (words: Int32Array, at: number) => boolean,
): number {
  const words = wholeRecords(head, recordBytes);
  let plausible = 0;
  for (let at = 0; at < words.length; at += recordBytes / 4) {
    if (isPlausible(words, at)) plausible++;
  }
  return (plausible * recordBytes) / Math.max(1, head.length);
}
