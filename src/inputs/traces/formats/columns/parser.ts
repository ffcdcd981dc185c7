import { Kind, type References } from "../../../../../hw/programs/references.js";
import type { NoteId } from "../../parsing/notes.js";
import type { Syntax } from "../../text/head.js";
import { labelHash } from "../../text/label-hash.js";
import { Char } from "../../text/scanner.js";
import { TextParser } from "../../text/text-parser.js";
import { rowsIn, SEPARATORS } from "./fields.js";
import { type Column, type Layout, RECORD_KINDS, type RecordKind } from "./layout.js";

/** By byte. */
const ENDS_FIELD = new Uint8Array(256);
for (const byte of Buffer.from(`${SEPARATORS}\n`)) ENDS_FIELD[byte] = 1;

function syntaxOf({ columns, labels }: Layout): Syntax {
  const patterns: Partial<Record<Column, string>> = {
    kind: `(${[...labels.keys()].join("|")})`,
    "#": "#",
    "-": `[^${SEPARATORS}]+`,
  };
  const fields = columns.map((column) => patterns[column] ?? String.raw`(0x)?[\da-f]+`);
  return {
    line: new RegExp(`^"?${fields.join(`[${SEPARATORS}]+`)}\\b`, "i"),
    layout: `A line of this trace is "${columns.join(" ")}"`,
    isMarked: columns[0] === "#",
  };
}

/** A text trace whose columns are named by its format. */
export class ColumnsParser extends TextParser {
  private readonly kinds: ReadonlyMap<number, RecordKind>;
  /** The present line. */
  private kind: RecordKind = "load";
  private readonly row = { low: 0, high: 0, pcLow: 0, pcHigh: 0, size: 1, gap: 0, thread: -1 };
  private readonly hasPcs: boolean;

  constructor(
    label: string,
    head: Buffer,
    private readonly layout: Layout,
    note?: NoteId,
  ) {
    const { columns, labels, filtered } = layout;
    const rows = rowsIn(head, columns[0] === "#");
    const has = (kind: RecordKind): boolean =>
      rows.some((row) => labels.get(row[columns.indexOf("kind")]) === kind);
    super(label, syntaxOf(layout), {
      filtered,
      instructions: has("fetch") || has("work") || columns.includes("gap"),
      programCounters: has("fetch") || columns.includes("pc"),
      sizes: columns.includes("size"),
    });
    if (!has("fetch")) this.perDataRecord = 1;
    if (note) this.notes.add(note);
    this.hasPcs = columns.includes("pc");
    this.kinds = new Map([...labels].map(([text, kind]) => [labelHash(Buffer.from(text)), kind]));
  }

  protected parseLine(batch: References): void {
    this.skipSeparators();
    // A spreadsheet saves an empty row as separators alone.
    if (this.text.bytes[this.text.at] !== Char.Newline) this.readRow(batch);
    this.text.skipLine();
  }

  private readRow(batch: References): void {
    for (const column of this.layout.columns) {
      this.skipSeparators();
      if (column !== "#") this.readField(column);
    }
    this.skipSeparators();
    this.pushRow(batch);
  }

  private readField(column: Exclude<Column, "#">): void {
    const { text, row } = this;
    const start = text.at;
    if (text.bytes[start] === Char.Newline) text.fail("it has a field too few");
    if (column === "kind" || column === "-") {
      while (ENDS_FIELD[text.bytes[text.at]] === 0) text.at++;
      if (column === "-") return;
      this.kind =
        this.kinds.get(labelHash(text.bytes, start, text.at)) ??
        text.fail("its kind is unknown. Name it in the format, as in store=LABEL");
    } else if (column === "address" || column === "pc") {
      const isNumber = this.layout.radix === 16 ? text.hex() : text.integer();
      if (!isNumber) text.fail(`the ${column} is not a 64-bit number`);
      if (column === "pc") [row.pcLow, row.pcHigh] = [text.low, text.high];
      else [row.low, row.high] = [text.low, text.high];
    } else if (column === "size") row.size = this.size();
    else if (column === "thread") row.thread = this.threadNumber();
    else row.gap = this.count(text.decimal(), "gap");
    if (ENDS_FIELD[text.bytes[text.at]] === 0 && !text.atLineEnd())
      text.fail(`the ${column} is not a whole number`);
  }

  private count(value: number, what: string): number {
    if (value < 0 || value >= 2 ** 32 - 1)
      this.text.fail(`the ${what} is not a count below 2^32 - 1`);
    return value;
  }

  private skipSeparators(): void {
    const { text } = this;
    while (ENDS_FIELD[text.bytes[text.at]] === 1 && text.bytes[text.at] !== Char.Newline) text.at++;
  }

  private pushRow(batch: References): void {
    const { text, kind } = this;
    const { low, high, pcLow, pcHigh, size, gap, thread } = this.row;
    if (!text.atLineEnd()) text.fail("it has a field too many. Name each one to skip as -");
    const work = kind === "work" ? this.count(high === 0 ? (low >>> 0) + gap : -1, "work") : gap;
    this.enterThread(thread, batch);
    if (kind === "work" || kind === "fetch") {
      if (work > 0) batch.pushGap(work);
      if (kind === "fetch") this.pushFetch(batch);
    } else {
      if (this.hasPcs) batch.pushPc(pcLow, pcHigh);
      const first = kind === "store" ? Kind.Store : Kind.Load;
      batch.push(first, low, high, size, gap + this.perDataRecord);
      if (kind === "modify") batch.push(Kind.Store, low, high, size, 0);
    }
    this.tally[RECORD_KINDS.indexOf(kind)]++;
  }

  private pushFetch(batch: References): void {
    if (!this.traits.instructions) this.markInstruction();
    this.perDataRecord = 0;
    batch.pushFetch(this.row.low, this.row.high, this.row.size);
  }
}
