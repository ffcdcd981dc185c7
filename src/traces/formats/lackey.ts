import { Kind, type References } from "../../../hw/core/references.js";
import type { Parser, TraceFormat } from "../format.js";
import { InstructionMarks } from "./instruction-marks.js";
import { Char, LOWER_CASE, Scanner } from "./scanner.js";
import { anyMatching, linesOf, shareMatching } from "./text-head.js";

enum Letter {
  B = 66,
  Fetch = 105,
  Load = 108,
  Modify = 109,
  Store = 115,
}

/** Valgrind's own lines start with one of these twice, then its process id. */
const MESSAGE_MARKS = Buffer.from("=-*");

const LAYOUT = 'A lackey line is "I|L|S|M hex-address,size"';

class LackeyParser implements Parser {
  private readonly text: Scanner;
  private readonly marks: InstructionMarks;

  constructor(label: string, head: Buffer) {
    this.text = new Scanner(label, LAYOUT);
    this.marks = new InstructionMarks(anyMatching(linesOf(head), /^i\s/i));
  }

  get notes(): string[] {
    return this.marks.notes;
  }

  feed(chunk: Buffer | undefined): void {
    this.text.feed(chunk);
  }

  parse(batch: References): void {
    const { text } = this;
    while (batch.hasRoom && text.nextLine()) {
      const first = text.take();
      if (text.atFieldEnd()) this.record(first | LOWER_CASE, batch);
      else this.skipOther(first);
    }
  }

  private record(letter: number, batch: References): void {
    const { text, marks } = this;
    text.skipBlanks();
    if (!text.hex() || !text.accept(Char.Comma)) {
      text.fail("it has no 64-bit hexadecimal address and comma");
    }
    text.skipBlanks();
    const stated = text.decimal();
    if (stated < 0 || stated > 0xffff) text.fail("it has no size up to 65535");
    const size = Math.max(1, stated);
    const { low, high } = text;
    if (letter === Letter.Fetch) {
      marks.fetch();
      batch.pushFetch(low, high, size);
    } else if (letter === Letter.Load || letter === Letter.Modify) {
      batch.push(Kind.Load, low, high, size, marks.perDataRecord);
      if (letter === Letter.Modify) batch.push(Kind.Store, low, high, size, 0);
    } else if (letter === Letter.Store) {
      batch.push(Kind.Store, low, high, size, marks.perDataRecord);
    } else {
      text.fail("the kind is unknown");
    }
    text.endLine();
  }

  private skipOther(first: number): void {
    const { text } = this;
    const isSuperblock = (first | LOWER_CASE) === Letter.Store && text.accept(Letter.B);
    const isMessage = MESSAGE_MARKS.includes(first) && text.accept(first);
    if (!isSuperblock && !isMessage) {
      text.fail("it is neither a record nor Valgrind's; --log-file keeps a program's output apart");
    }
    text.skipLine();
  }
}

export const lackey: TraceFormat = {
  id: "lackey",
  summary: "The output of valgrind --tool=lackey --trace-mem=yes",
  filtered: false,
  hasDependences: false,
  fit: (head) => shareMatching(linesOf(head), /^([ilsm]\s+(0x)?[\da-f]+,|SB\s|([=*-])\3\d+\3\3)/i),
  parser: (label, head) => new LackeyParser(label, head),
};
