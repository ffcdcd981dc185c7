import { Kind, type References } from "../../../hw/core/references.js";
import type { Parser, TraceFormat } from "../format.js";
import { InstructionMarks } from "./instruction-marks.js";
import { Char, isBlank, Scanner } from "./scanner.js";
import { anyMatching, linesOf, shareMatching } from "./text-head.js";

enum Label {
  Read,
  Write,
  Fetch,
  Miscellaneous,
  CopyBack,
  Invalidate,
  Unknown,
}

/** By byte: the digits of classic din and the letters of extended din name the same labels. */
const LABELS = Uint8Array.from({ length: 256 }, (_, byte) => {
  const at = "012345rwimcvRWIMCV".indexOf(String.fromCharCode(byte));
  return at < 0 ? Label.Unknown : at % 6;
});

const LAST_DIGIT = "9".charCodeAt(0);

const LAYOUT =
  'A din line is "label hex-address", with a label from 0 to 5, or "r|w|i|m|c|v hex-address hex-size"';

class DinParser implements Parser {
  private readonly text: Scanner;
  private readonly marks: InstructionMarks;
  private skipped = false;

  constructor(label: string, head: Buffer) {
    this.text = new Scanner(label, LAYOUT);
    this.marks = new InstructionMarks(anyMatching(linesOf(head), /^[2i]\s/i));
  }

  get notes(): string[] {
    const skipped = this.skipped ? ["copy-back and invalidate records were skipped"] : [];
    return [...this.marks.notes, ...skipped];
  }

  feed(chunk: Buffer | undefined): void {
    this.text.feed(chunk);
  }

  parse(batch: References): void {
    for (;;) {
      if (this.marks.perDataRecord === 0) this.parsePlainLines(batch);
      if (!batch.hasRoom || !this.text.nextLine()) return;
      this.parseLine(batch);
    }
  }

  /** What `parseLine` does, but faster, for as long as lines are as Dinero's tools write them. */
  private parsePlainLines(batch: References): void {
    const { text } = this;
    const { bytes, end } = text;
    let { at, lines } = text;
    for (; at < end && batch.hasRoom; at++, lines++) {
      const label = bytes[at] - Char.Zero;
      if (label < Label.Read || label > Label.Fetch || bytes[at + 1] !== Char.Space) break;
      const stop = text.hexAt(at + 2);
      if (stop < 0 || (bytes[stop] !== Char.Newline && !isBlank(bytes[stop]))) break;
      for (at = stop; bytes[at] !== Char.Newline; ) at++;
      if (label === Label.Fetch) batch.pushFetch(text.low & ~3, text.high, 4);
      else
        batch.push(label === Label.Read ? Kind.Load : Kind.Store, text.low & ~3, text.high, 4, 0);
    }
    text.at = at;
    text.lines = lines;
  }

  private parseLine(batch: References): void {
    const { text, marks } = this;
    const first = text.take();
    const label = LABELS[first];
    if (label === Label.Unknown || !text.atFieldEnd()) text.fail("the label is unknown");
    text.skipBlanks();
    if (!text.hex() || !text.atFieldEnd()) text.fail("it has no 64-bit hexadecimal address");
    // Like Dinero IV, classic din takes every access as an aligned word.
    const isClassic = first <= LAST_DIGIT;
    const low = isClassic ? text.low & ~3 : text.low;
    const { high } = text;
    const size = isClassic ? 4 : this.size();
    if (label === Label.Fetch) {
      marks.fetch();
      batch.pushFetch(low, high, size);
    } else if (label <= Label.Miscellaneous) {
      const kind = label === Label.Write ? Kind.Store : Kind.Load;
      batch.push(kind, low, high, size, marks.perDataRecord);
    } else {
      this.skipped = true;
    }
    text.skipLine();
  }

  private size(): number {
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
  filtered: false,
  hasDependences: false,
  fit: (head) =>
    shareMatching(linesOf(head), /^([0-5]|[rwimcv]\s+(0x)?[\da-f]+)\s+(0x)?[\da-f]+(\s|$)/i),
  parser: (label, head) => new DinParser(label, head),
};
