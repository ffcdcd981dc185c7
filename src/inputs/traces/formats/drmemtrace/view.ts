import { Kind, type References } from "../../../../../hw/programs/references.js";
import type { TraceFormat } from "../../parsing/format.js";
import { UNDECIDED } from "../../parsing/held-branch.js";
import { anyLine, recordLines, type Syntax } from "../../text/head.js";
import { Char, wordCode } from "../../text/scanner.js";
import { TextParser } from "../../text/text-parser.js";
import { outcomeIn } from "./disassembly.js";
import { lacksHitFetches, traitsOf } from "./file-type.js";
import { ThreadBranches } from "./thread-branches.js";

const SYNTAX: Syntax = {
  line: /^\d+(\s+\d+)?:\s+(w\d+\.)?t?-?\d+\s+(<|[\w-]+\s*\d+\s+byte\(s\))/i,
  layout:
    'A line of DynamoRIO\'s view is "record instruction: thread kind size byte(s) @ hex-address"',
};

enum Type {
  Fetch,
  Read,
  Write,
  Repeat,
  Prefetch,
  InstructionFlush,
  DataFlush,
}

const LABELS = ["ifetch", "read", "write", "non-fetched", "pref", "iflush", "dflush"];
const KINDS = LABELS.map((label) => wordCode(label.split("-")[0]));
const [WORKLOAD, NO_WORD] = ["w", ""].map(wordCode);
const AT_SIGN = "@".charCodeAt(0);

class ViewParser extends TextParser {
  private readonly branches = new ThreadBranches();

  constructor(label: string, head: Buffer) {
    const fileType = Number(/<marker:\s+filetype\s+(\w+)>/i.exec(head.toString("latin1"))?.[1]);
    const hasFetches = anyLine(head, SYNTAX, /\sifetch\s/i);
    super(label, SYNTAX, traitsOf(fileType, hasFetches));
    if (hasFetches && lacksHitFetches(fileType)) this.notes.add("filtered-marks");
  }

  protected parseLine(batch: References): void {
    const { text } = this;
    const start = text.at;
    if (this.skipOrdinals()) this.entry(batch);
    else {
      // Banners, rules, further lines of disassembly and the closing total have no address.
      text.at = start;
      if (text.skipPast(AT_SIGN) && /byte\(s\)/i.test(text.line())) text.fail("it has no number");
    }
    text.skipLine();
  }

  protected override finish(batch: References): void {
    this.branches.held.release(batch);
  }

  private skipOrdinals(): boolean {
    const { text } = this;
    if (text.decimal() < 0) return false;
    text.skipBlanks();
    text.decimal();
    return text.accept(Char.Colon);
  }

  private entry(batch: References): void {
    const { text } = this;
    text.skipBlanks();
    if (text.word() === WORKLOAD && text.skipPast(Char.Dot)) text.word();
    // The markers of an idle core have the thread -1.
    if (text.accept(Char.Minus)) return;
    const thread = this.threadNumber();
    text.skipBlanks();
    const word = text.word();
    if (word === NO_WORD && !text.atLineEnd()) {
      this.marker(thread, batch);
      return;
    }
    const type = KINDS.indexOf(word);
    if (type < 0) text.fail("the kind is unknown");
    this.tally[type]++;
    if (type > Type.Repeat) {
      this.notes.add(type === Type.Prefetch ? "skipped-prefetches" : "skipped-flushes");
    } else if (type !== Type.Repeat) this.access(type, thread, batch);
  }

  /** A signal that comes right after a branch shows where the branch went. */
  private marker(thread: number, batch: References): void {
    const { held } = this.branches;
    if (held.outcome !== UNDECIDED || thread !== this.thread) return;
    const interrupted = /kernel xfer from (0x[\da-f]+)/i.exec(this.text.line());
    if (interrupted) held.goOnAt(Number(BigInt.asIntN(32, BigInt(interrupted[1]))), batch);
  }

  private access(type: Type, thread: number, batch: References): void {
    const { text } = this;
    const size = this.size();
    text.skipPast(AT_SIGN);
    this.hexField("address");
    const { low, high } = text;
    this.branches.change(this.thread, thread, batch);
    this.enterThread(thread, batch);
    if (type === Type.Fetch) {
      const { held } = this.branches;
      this.markInstruction();
      held.goOnAt(low, batch);
      batch.pushFetch(low, high, size);
      if (this.traits.branches) held.hold(low, high, outcomeIn(text), size);
      return;
    }
    // In a filtered trace, the fetch before may be another instruction's.
    if (this.traits.filtered || this.perDataRecord > 0) this.pushStatedPc(batch);
    batch.push(type === Type.Read ? Kind.Load : Kind.Store, low, high, size, this.perDataRecord);
  }

  /** It follows "by PC". */
  private pushStatedPc(batch: References): void {
    const { text } = this;
    for (let words = 0; words < 2; words++) {
      text.skipBlanks();
      text.word();
    }
    text.skipBlanks();
    if (text.hex()) batch.pushPc(text.low, text.high);
  }
}

export const drmemtraceView: TraceFormat = {
  id: "drmemtrace-view",
  summary: "The text of DynamoRIO's view tool",
  labels: LABELS,
  // Many of its lines are no records, and no other format has one like those that are.
  fit: (head) =>
    recordLines(head, SYNTAX)
      .slice(0, 100)
      .some((line) => SYNTAX.line.test(line))
      ? 1
      : 0,
  parser: (label, head) => new ViewParser(label, head),
};
