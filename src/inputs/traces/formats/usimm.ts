import { Kind, type References } from "../../../../hw/programs/references.js";
import type { TraceFormat } from "../parsing/format.js";
import { anyLine, type Syntax, shareFitting } from "../text/head.js";
import { TextParser } from "../text/text-parser.js";

const SYNTAX: Syntax = {
  line: /^\d+\s+[rw]\s+(0x)?[\da-f]+(\s|$)/i,
  layout: 'A USIMM line is "gap R hex-address hex-pc" or "gap W hex-address"',
};

const READ_WITH_PC = /^\d+\s+r\s+\w+\s+\w/i;

class UsimmParser extends TextParser {
  protected parseLine(batch: References): void {
    const { text } = this;
    const instructions = this.gapAndOne();
    const isWrite = this.isWrite();
    this.hexField("address");
    const { low, high } = text;
    if (!isWrite) this.hexField("program counter");
    // A fork adds a domain's number to every line.
    if (!text.atLineEnd()) text.decimal();
    text.endLine();
    // Otherwise a write, which has none, would seem to share that of the read before.
    batch.pushPc(isWrite ? 0 : text.low, isWrite ? 0 : text.high);
    batch.push(isWrite ? Kind.Store : Kind.Load, low, high, 1, instructions);
    this.tally[isWrite ? 1 : 0]++;
  }
}

export const usimm: TraceFormat = {
  id: "usimm",
  summary: "The cache-filtered traces of the Memory Scheduling Championship",
  labels: ["R", "W"],
  fit(head) {
    const lacksPcs = anyLine(head, SYNTAX, /^\d+\s+r\s/i) && !anyLine(head, SYNTAX, READ_WITH_PC);
    return lacksPcs ? 0 : shareFitting(head, SYNTAX);
  },
  parser: (label) => new UsimmParser(label, SYNTAX, { filtered: true, programCounters: true }),
};
