import { Kind, type References } from "../../../../../hw/programs/references.js";
import { FixedRecordParser, sharePlausible } from "../../parsing/fixed-records.js";
import type { TraceFormat } from "../../parsing/format.js";
import { Label, MEANINGS } from "./labels.js";

/** A 32-bit address, then a 16-bit size, a label and a byte of padding. */
const RECORD_BYTES = 8;

/** Larger accesses are read, but do not speak for the format. */
const LARGEST_USUAL = 512;

function labelAt(words: Int32Array, at: number): number {
  return (words[at + 1] >>> 16) & 0xff;
}

class BinaryDinParser extends FixedRecordParser {
  constructor(label: string, head: Buffer) {
    const isFetch = (words: Int32Array, at: number): boolean => labelAt(words, at) === Label.Fetch;
    const hasFetches = sharePlausible(head, RECORD_BYTES, isFetch) > 0;
    const traits = { instructions: hasFetches, programCounters: hasFetches, sizes: true };
    super(label, RECORD_BYTES, traits);
  }

  parse(batch: References): void {
    const { words } = this;
    for (; this.at < words.length && batch.hasRoom; this.at += RECORD_BYTES / 4) {
      const address = words[this.at];
      const size = Math.max(1, words[this.at + 1] & 0xffff);
      const label = labelAt(words, this.at);
      if (label === Label.Fetch) {
        this.markInstruction();
        batch.pushFetch(address, 0, size);
      } else if (label <= Label.Miscellaneous) {
        const kind = label === Label.Write ? Kind.Store : Kind.Load;
        batch.push(kind, address, 0, size, this.perDataRecord);
      } else if (label < Label.Unknown) {
        this.notes.add("skipped-flushes");
      } else {
        this.fail(`the label is ${label}. Dinero's 8-byte records have one from 0 to 5 in byte 6`);
      }
      this.tally[label]++;
    }
  }
}

export const dinBinary: TraceFormat = {
  id: "din-binary",
  summary: "Dinero's binary records of 8 bytes",
  meanings: MEANINGS,
  fit: (head) =>
    sharePlausible(head, RECORD_BYTES, (words, at) => {
      const size = words[at + 1] & 0xffff;
      return size > 0 && size <= LARGEST_USUAL && labelAt(words, at) < Label.Unknown;
    }),
  parser: (label, head) => new BinaryDinParser(label, head),
};
