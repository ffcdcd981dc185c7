import { Kind, type References } from "../../../../hw/programs/references.js";
import type { TraceFormat } from "../parsing/format.js";
import { anyLine, recordLines, type Syntax, shareFitting } from "../text/head.js";
import { TextParser } from "../text/text-parser.js";

const FILTERED: Syntax = {
  line: /^\d+(\s+-?(\d+|0x[\da-f]+)){1,2}\s*([#;]|\/\/|$)/i,
  layout: 'A line of a cache-filtered Ramulator trace is "gap read-address [write-back-address]"',
};

const UNFILTERED: Syntax = {
  line: /^\d+\s+-?(\d+|0x[\da-f]+)(\s+[rw])?\s*([#;]|\/\/|$)/i,
  layout: 'A line of an unfiltered Ramulator trace is "gap address [R|W]"',
};

const MEMORY: Syntax = {
  line: /^(0x)?[\da-f]+(\s+[rw])?\s*([#;]|\/\/|$)/i,
  layout: 'A line of a Ramulator memory trace is "hex-address [R|W]"',
};

abstract class CpuTraceParser extends TextParser {
  /** As C reads it with base 0, so a leading 0 means octal. */
  protected address(what: string): void {
    const { text } = this;
    text.skipBlanks();
    if (!text.integer(8) || !text.atFieldEnd()) text.fail(`the ${what} is not a 64-bit number`);
  }
}

class FilteredParser extends CpuTraceParser {
  protected parseLine(batch: References): void {
    const { text } = this;
    const instructions = this.gapAndOne();
    this.address("read address");
    const { low, high } = text;
    const hasWriteBack = !text.atLineEnd();
    if (hasWriteBack) this.address("write-back address");
    text.endLine();
    batch.push(Kind.Load, low, high, 1, instructions);
    if (hasWriteBack) batch.push(Kind.WriteBack, text.low, text.high, 1, 0);
    this.tally[0]++;
  }
}

class UnfilteredParser extends CpuTraceParser {
  protected parseLine(batch: References): void {
    const { text } = this;
    const instructions = this.gapAndOne();
    this.address("address");
    const isWrite = !text.atLineEnd() && this.isWrite();
    text.endLine();
    batch.push(isWrite ? Kind.Store : Kind.Load, text.low, text.high, 1, instructions);
    this.tally[isWrite ? 1 : 0]++;
  }
}

class MemoryParser extends TextParser {
  constructor(label: string, head: Buffer) {
    super(label, MEMORY, { filtered: true, instructions: false });
    // Courses hand out a program's every access in the same layout.
    if (anyLine(head, MEMORY, /\s[rw]\b/i)) this.notes.add("filtered-address-first");
  }

  protected parseLine(batch: References): void {
    const { text } = this;
    this.hexField("address");
    const isWrite = !text.atLineEnd() && this.isWrite();
    text.endLine();
    batch.push(isWrite ? Kind.Store : Kind.Load, text.low, text.high, 1, 1);
    this.tally[isWrite ? 1 : 0]++;
  }
}

/** With small gaps, a line is also din. Addresses written as only din's are settle that. */
function cpuTraceFit(head: Buffer, syntax: Syntax): number {
  const share = shareFitting(head, syntax);
  const mayBeDin = share > 0 && !anyLine(head, syntax, /^([6-9]|\d\d+)\s|\s[rw]$/i);
  return mayBeDin && anyLine(head, syntax, /^\d+\s+0[x\d]/i) ? share / 2 : share;
}

/** No program reads so often without writing, but its caches take that long to fill. */
const MOST_READS_IN_A_ROW = 1000;

/** Lines without a third field fit both CPU forms. Whole lines, or no write for long, mean filtered. */
function looksFiltered(head: Buffer): boolean {
  if (anyLine(head, UNFILTERED, /\s[rw]\b/i)) return false;
  const lines = recordLines(head, UNFILTERED);
  const isWholeLine = (line: string): boolean => Number(line.split(/\s+/)[1]) % 64 === 0;
  return lines.length > MOST_READS_IN_A_ROW || lines.every(isWholeLine);
}

export const ramulator: TraceFormat = {
  id: "ramulator",
  summary: "Ramulator's cache-filtered CPU traces, which go straight to the LLC",
  labels: ["read"],
  fit: (head) => cpuTraceFit(head, FILTERED),
  parser: (label) => new FilteredParser(label, FILTERED, { filtered: true }),
};

export const ramulatorUnfiltered: TraceFormat = {
  id: "ramulator-unfiltered",
  summary: "Ramulator's CPU traces of every read and write",
  labels: ["R", "W"],
  fit(head) {
    const share = cpuTraceFit(head, UNFILTERED);
    return share > 0 && looksFiltered(head) ? share / 2 : share;
  },
  parser: (label) => new UnfilteredParser(label, UNFILTERED, {}),
};

export const ramulatorMemory: TraceFormat = {
  id: "ramulator-memory",
  summary: "Ramulator's memory traces, with no instruction counts",
  labels: ["R", "W"],
  // A bare column of numbers could be anything, and in either radix.
  fit: (head) => (anyLine(head, MEMORY, /^0x|\s[rw]\b/i) ? shareFitting(head, MEMORY) : 0),
  parser: (label, head) => new MemoryParser(label, head),
};
