import { Kind, type References } from "../../../../../hw/programs/references.js";
import type { TraceFormat } from "../../parsing/format.js";
import { anyLine, recordLines, type Syntax, shareFitting } from "../../text/head.js";
import type { PlainLayout } from "../../text/plain-lines.js";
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

const TYPES = [Label.Fetch, Label.Read, Label.Write];
const CLASSIC: PlainLayout = { labels: ["2 ", "0 ", "1 "], types: TYPES, hasComments: true };
const EXTENDED: PlainLayout = {
  labels: ["i ", "r ", "w "],
  types: TYPES,
  size: { separator: " ", radix: 16 },
  hasComments: true,
};

/** Some courses use the label 2 for the work between two accesses. Real code has fetches in a row, lies higher, or is aligned. */
function hasCountsForFetches(lines: readonly string[]): boolean {
  const isFetch = (line = ""): boolean => /^2\s/.test(line);
  const fetches = lines.filter(isFetch);
  const small = fetches.filter((line) => /^2\s+(0x)?0*[\da-f]{1,2}\b/i.test(line));
  const inARow = lines.some((line, i) => isFetch(line) && isFetch(lines[i + 1]));
  const unaligned = fetches.filter((line) => /^2\s+\w*[1235679abdef](\s|$)/i.test(line));
  return unaligned.length >= 4 && small.length > fetches.length / 2 && !inARow;
}

class DinParser extends TextParser {
  constructor(label: string, head: Buffer) {
    const hasFetches = anyLine(head, SYNTAX, /^[2i]\s/i);
    const sizes = !anyLine(head, SYNTAX, /^\d/);
    const traits = { instructions: hasFetches, programCounters: hasFetches, sizes };
    super(label, SYNTAX, traits, sizes ? EXTENDED : CLASSIC);
    if (hasCountsForFetches(recordLines(head, SYNTAX))) this.notes.add("counted-fetches");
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
