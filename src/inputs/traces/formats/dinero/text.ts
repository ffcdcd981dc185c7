import { Kind, type References } from "../../../../../hw/programs/references.js";
import type { TraceFormat } from "../../parsing/format.js";
import { anyLine, type Syntax, shareFitting } from "../../text/head.js";
import { Char, isBlank } from "../../text/scanner.js";
import { TextParser } from "../../text/text-parser.js";
import { Label, MEANINGS } from "./labels.js";

/** By byte: the digits of classic din and the letters of extended din name the same labels. */
const LABELS = Uint8Array.from({ length: 256 }, (_, byte) => {
  const at = "012345rwimcvRWIMCV".indexOf(String.fromCharCode(byte));
  return at < 0 ? Label.Unknown : at % 6;
});

const LAST_DIGIT = "9".charCodeAt(0);

const SYNTAX: Syntax = {
  line: /^([0-5]|[rwimcv]\s+(0x)?[\da-f]+)\s+(0x)?[\da-f]+(\s|$)/i,
  layout:
    'A din line is "label hex-address", with a label from 0 to 5, or "r|w|i|m|c|v hex-address hex-size"',
};

class DinParser extends TextParser {
  constructor(label: string, head: Buffer) {
    const hasFetches = anyLine(head, SYNTAX, /^[2i]\s/i);
    const sizes = !anyLine(head, SYNTAX, /^\d/);
    super(label, SYNTAX, { instructions: hasFetches, programCounters: hasFetches, sizes });
  }

  override parse(batch: References): void {
    for (;;) {
      if (this.perDataRecord === 0 && this.text.titlesLeft === 0) this.parsePlainLines(batch);
      if (!batch.hasRoom || !this.text.nextLine()) return;
      this.parseLine(batch);
    }
  }

  /** What `parseLine` does, but faster, for as long as lines are as Dinero's tools write them. */
  private parsePlainLines(batch: References): void {
    const { text, tally } = this;
    const { bytes, end } = text;
    let { at, lines } = text;
    let [reads, writes] = [0, 0];
    // Where the last fetch was written, in how many bytes, and its address.
    let [fetchAt, length, low] = [0, 0, 0];
    for (; at < end && batch.hasRoom; at++, lines++) {
      // Most lines are that one again but for the last two digits, and need no parsing.
      if (length > 0 && at + length <= end && text.startsAlike(fetchAt, at, length - 3)) {
        const pair = text.lastPairAt(at + length - 3);
        if (pair >= 0 && ((pair ^ low) & 0xff & -batch.fetchLine) === 0) {
          batch.pushRefetch(1);
          at += length - 1;
          continue;
        }
      }
      const label = bytes[at] - Char.Zero;
      if (label < Label.Read || label > Label.Fetch || bytes[at + 1] !== Char.Space) break;
      const start = at;
      const stop = text.hexAt(at + 2);
      if (stop < 0 || (bytes[stop] !== Char.Newline && !isBlank(bytes[stop]))) break;
      for (at = stop; bytes[at] !== Char.Newline; ) at++;
      if (label === Label.Fetch) {
        batch.pushFetch(text.low & ~3, text.high, 4);
        fetchAt = start;
        low = text.low;
        length = at + 1 - start;
        if (at !== stop || batch.fetchLine < 4 || length < 7 || length > 15) length = 0;
        continue;
      }
      batch.push(label === Label.Read ? Kind.Load : Kind.Store, text.low & ~3, text.high, 4, 0);
      reads += 1 - label;
      writes += label;
    }
    tally[Label.Read] += reads;
    tally[Label.Write] += writes;
    tally[Label.Fetch] += lines - text.lines - reads - writes;
    text.at = at;
    text.lines = lines;
  }

  protected parseLine(batch: References): void {
    const { text } = this;
    const first = text.take();
    const label = LABELS[first];
    if (label === Label.Unknown || !text.atFieldEnd()) text.fail("the label is unknown");
    this.hexField("address");
    // Like Dinero IV, classic din takes every access as an aligned word.
    const isClassic = first <= LAST_DIGIT;
    const low = isClassic ? text.low & ~3 : text.low;
    const { high } = text;
    const size = isClassic ? 4 : this.hexSize();
    if (label === Label.Fetch) {
      this.markInstruction();
      batch.pushFetch(low, high, size);
    } else if (label <= Label.Miscellaneous) {
      const kind = label === Label.Write ? Kind.Store : Kind.Load;
      batch.push(kind, low, high, size, this.perDataRecord);
    } else {
      this.notes.add("skipped-flushes");
    }
    this.tally[label]++;
    text.skipLine();
  }

  private hexSize(): number {
    const { text } = this;
    text.skipBlanks();
    if (!text.hex() || !text.atFieldEnd() || text.high !== 0 || text.low >>> 16 !== 0) {
      text.fail("it has no hexadecimal size up to ffff");
    }
    return Math.max(1, text.low);
  }
}

export const din: TraceFormat = {
  id: "din",
  summary: "Dinero's text traces, classic and extended",
  meanings: MEANINGS,
  // The rest of a line is a comment, but one that is just R or W is Ramulator's.
  fit: (head) =>
    shareFitting(head, SYNTAX) * (anyLine(head, SYNTAX, /^\d\s+\w+\s+[rw]$/i) ? 0.9 : 1),
  parser: (label, head) => new DinParser(label, head),
};
