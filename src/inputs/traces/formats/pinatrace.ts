import { Kind, type References } from "../../../../hw/programs/references.js";
import type { TraceFormat } from "../parsing/format.js";
import { anyLine, type Syntax, shareFitting } from "../text/head.js";
import { Char, wordCode } from "../text/scanner.js";
import { TextParser } from "../text/text-parser.js";

const POINTER = String.raw`(?:(?:0x)?[\da-f]+|\(nil\))`;
const WITH_PC = String.raw`^${POINTER}\s*:\s*[rw]\s+${POINTER}`;

const SYNTAX: Syntax = {
  line: new RegExp(String.raw`${WITH_PC}([\s;]|$)|^[rw]\s+${POINTER}\s*([#;]|//|$)`, "i"),
  layout: 'A pinatrace line is "[pc:] R|W address [size value] [; TID: thread]"',
};

const [NIL, TID] = ["nil", "tid"].map(wordCode);
const [OPEN, CLOSE] = Buffer.from("()");

class PinatraceParser extends TextParser {
  /** Writers that drop the program counter print addresses as they please. */
  private readonly isDecimal: boolean;
  /** Then a line without a value is a prefetch. */
  private readonly hasValues: boolean;

  constructor(label: string, head: Buffer) {
    const has = (pattern: string): boolean => anyLine(head, SYNTAX, new RegExp(pattern, "i"));
    const traits = { programCounters: has(WITH_PC), sizes: has(String.raw`${WITH_PC}\s+\d`) };
    super(label, SYNTAX, { ...traits, instructions: false });
    this.isDecimal = !traits.programCounters && !has(String.raw`^[rw]\s+\d*[a-f]`);
    this.hasValues = has(String.raw`${WITH_PC}\s+\d+\s+\w`);
  }

  protected parseLine(batch: References): void {
    const { text, traits } = this;
    if (traits.programCounters) {
      if (!this.pointer() || text.skipBlanks() !== Char.Colon) {
        text.fail("it has no program counter and colon");
      }
      text.take();
    }
    const { low: pcLow, high: pcHigh } = text;
    const isWrite = this.isWrite();
    text.skipBlanks();
    if (!(this.isDecimal ? text.integer() : this.pointer())) text.fail("it has no 64-bit address");
    const size = traits.sizes ? this.size() : 1;
    const isPrefetch = this.hasValues && text.atLineEnd();
    if (!this.hasValues && !text.atLineEnd()) text.fail("it has a field too many");
    this.followThread(batch);
    text.skipLine();
    this.tally[isPrefetch ? 2 : isWrite ? 1 : 0]++;
    if (isPrefetch) this.notes.add("skipped-prefetches");
    else {
      if (traits.programCounters) batch.pushPc(pcLow, pcHigh);
      batch.push(isWrite ? Kind.Store : Kind.Load, text.low, text.high, size, 1);
    }
  }

  /** As `%p` prints it. */
  private pointer(): boolean {
    const { text } = this;
    if (!text.accept(OPEN)) return text.hex();
    text.low = 0;
    text.high = 0;
    return text.word() === NIL && text.accept(CLOSE);
  }

  private followThread(batch: References): void {
    const { text } = this;
    if (!text.skipPast(Char.Semicolon)) return;
    text.skipBlanks();
    if (text.word() !== TID) return;
    text.accept(Char.Colon);
    text.skipBlanks();
    this.enterThread(this.threadNumber(), batch);
  }
}

export const pinatrace: TraceFormat = {
  id: "pinatrace",
  summary: "The output of Pin's pinatrace, short, long or without program counters",
  labels: ["R", "W", "prefetch"],
  fit: (head) => shareFitting(head, SYNTAX),
  parser: (label, head) => new PinatraceParser(label, head),
};
