// Our own table, for those who write a tracer. docs/traces.md has its columns.
import { Kind, type References } from "../../../../../hw/programs/references.js";
import { InputError } from "../../../../base/errors.js";
import type { TraceFormat } from "../../parsing/format.js";
import { HeldBranch } from "../../parsing/held-branch.js";
import { NO_BRANCH, OUTCOME_NAMES } from "../../parsing/outcomes.js";
import { recordLines, type Syntax } from "../../text/head.js";
import { Char, wordCode } from "../../text/scanner.js";
import { LARGEST_SIZE, TextParser } from "../../text/text-parser.js";
import { BranchColumn, judgeColumn, outcomeIn } from "./branch-column.js";

enum Column {
  Kind,
  Address,
  Size,
  Pc,
  Instructions,
  Thread,
  Sources,
  Destinations,
  Branch,
}

const COLUMNS = "kind address size pc instructions thread sources destinations branch".split(" ");

enum Type {
  Fetch,
  Load,
  Store,
  Modify,
  WriteBack,
}

/** By type, its name first. */
const SPELLINGS = [
  ["fetch", "i"],
  ["load", "read", "l", "r"],
  ["store", "write", "s", "w"],
  ["modify", "m"],
  ["writeback"],
];
const TYPES = new Map(
  SPELLINGS.flatMap((words, type) => words.map((word) => [wordCode(word), type])),
);

const SEPARATOR = /[,;\t|]/;
const cell = (name: string): string => String.raw`(?=(.*[,;\t|])?[ "]*${name}[ "]*([,;\t|]|$))`;

/** Only the header tells the format, so all before it is a title. */
const SYNTAX: Syntax = {
  line: new RegExp(`^${cell("kind")}${cell("address")}`, "i"),
  layout: `A trace in CSV has a header with kind and address, and perhaps ${COLUMNS.slice(2).join(", ")}`,
};

const ABSENT = -1;

class CsvParser extends TextParser {
  /** By cell; -1 for one that we do not know. */
  private readonly columns: readonly number[];
  private readonly separator: number;
  private readonly header: string;
  /** The present row, by column. */
  private readonly lows = new Int32Array(COLUMNS.length);
  private readonly highs = new Int32Array(COLUMNS.length);
  private filled = 0;
  /** Of the present row. Undefined for a cell that is no outcome. */
  private outcome: number | undefined;

  private readonly branchColumn: BranchColumn;
  private readonly held = new HeldBranch();
  /** The halves of the address fetched last. */
  private fetched: Int32Array | undefined;

  constructor(label: string, head: Buffer) {
    const [header = "", ...rows] = recordLines(head, SYNTAX);
    if (!SYNTAX.line.test(header)) throw new InputError(`${label}, line 1: ${SYNTAX.layout}`);
    const [separator] = SEPARATOR.exec(header.replace(/\t*([,;|])\t*/g, "$1")) ?? [","];
    const names = cellsOf(header, separator);
    const table = rows.filter((row) => row !== header).map((row) => cellsOf(row, separator));
    const has = (column: Column): boolean => names.includes(COLUMNS[column]);
    const cellsIn = (column: Column): string[] =>
      table.map((row) => row[names.indexOf(COLUMNS[column])] ?? "");
    const hasFetches = cellsIn(Column.Kind).some((kind) => SPELLINGS[Type.Fetch].includes(kind));
    const isTwice = (name: string): boolean => names.indexOf(name) !== names.lastIndexOf(name);
    const mayBranch = has(Column.Branch) && !isTwice("branch") && (hasFetches || has(Column.Pc));
    const branchColumn = mayBranch ? judgeColumn(cellsIn(Column.Branch)) : BranchColumn.Foreign;
    const branches = branchColumn !== BranchColumn.Foreign;
    super(label, SYNTAX, {
      filtered: /^\W*#\s*cache-filtered\W*$/im.test(head.toString("utf8")),
      instructions: hasFetches || has(Column.Instructions),
      programCounters: hasFetches || has(Column.Pc),
      sizes: has(Column.Size),
      dependences: has(Column.Sources) && has(Column.Destinations),
      branches,
    });
    const known = branches ? COLUMNS : COLUMNS.slice(0, Column.Branch);
    const twice = known.find(isTwice);
    if (twice) throw new InputError(`${label}, line 1: the header has ${twice} twice`);
    if (names.some((name) => name && !COLUMNS.includes(name))) this.notes.add("skipped-columns");
    if (has(Column.Branch) && !branches) this.notes.add("skipped-branches");
    if (!hasFetches) this.perDataRecord = 1;
    this.columns = names.map((name) => known.indexOf(name));
    this.branchColumn = branchColumn;
    this.separator = separator.charCodeAt(0);
    this.header = header;
    this.text.separator = this.separator;
  }

  protected parseLine(batch: References): void {
    const { text, columns } = this;
    this.filled = 0;
    this.outcome = NO_BRANCH;
    const fault = this.readCells(columns);
    // Files that were joined have the header again.
    if (fault && text.line() !== this.header) text.fail(fault);
    if (!fault && this.filled !== 0) this.pushRow(batch);
    text.skipLine();
  }

  protected override finish(batch: References): void {
    this.held.release(batch);
  }

  private readCells(columns: readonly number[]): string | undefined {
    const { text } = this;
    for (let i = 0; ; i++) {
      const column = columns[i] ?? ABSENT;
      const isQuoted = text.skipBlanks() === Char.Quote && text.accept(Char.Quote);
      if (column === Column.Branch) {
        const start = text.at;
        this.skipCell(isQuoted);
        this.outcome = outcomeIn(text.bytes, start, text.at);
      } else if (column !== ABSENT) {
        if (!this.atCellEnd() && !this.readValue(column)) return complaintAbout(column);
        if (isQuoted && !(text.skipBlanks() === Char.Quote && text.accept(Char.Quote))) {
          return complaintAbout(column);
        }
      } else if (i < columns.length) this.skipCell(isQuoted);
      if (text.skipBlanks() === this.separator) text.take();
      else if (text.atLineEnd()) return undefined;
      else return column === ABSENT ? "it has a cell too many" : complaintAbout(column);
    }
  }

  private atCellEnd(): boolean {
    const next = this.text.skipBlanks();
    return next === this.separator || next === Char.Quote || next === Char.Newline;
  }

  private skipCell(isQuoted: boolean): void {
    const { text } = this;
    if (isQuoted) while (text.skipPast(Char.Quote) && text.accept(Char.Quote));
    else if (text.skipPast(this.separator)) text.at--;
  }

  private readValue(column: Column): boolean {
    const { text } = this;
    this.filled |= 1 << column;
    if (column === Column.Kind) {
      this.lows[column] = TYPES.get(text.word()) ?? ABSENT;
      return this.lows[column] !== ABSENT;
    }
    if (column >= Column.Sources) return this.readRegisters(column);
    if (!text.integer()) return false;
    // A float is exact up to 2^53.
    if (text.high >>> 21 === 0) this.skipZeroFraction();
    this.lows[column] = text.low;
    this.highs[column] = text.high;
    if (column === Column.Address || column === Column.Pc) return true;
    return text.high === 0 && (column !== Column.Size || text.low >>> 0 <= LARGEST_SIZE);
  }

  private readRegisters(column: Column): boolean {
    this.lows[column] = 0;
    for (let count = 0; !this.atCellEnd(); count++) {
      const register = this.text.decimal();
      if (count === 4 || register < 0 || register > 255) return false;
      this.lows[column] |= register << (8 * count);
      this.skipZeroFraction();
      if (!this.text.atFieldEnd() && !this.atCellEnd()) return false;
    }
    return true;
  }

  /** pandas writes a column that has gaps as floats. */
  private skipZeroFraction(): void {
    if (this.text.accept(Char.Dot)) while (this.text.accept(Char.Zero));
  }

  private has(column: Column): boolean {
    return (this.filled & (1 << column)) !== 0;
  }

  private valueIn(column: Column, usual: number): number {
    return this.has(column) ? this.lows[column] >>> 0 : usual;
  }

  private pushRow(batch: References): void {
    const { text, lows, highs } = this;
    if (!this.has(Column.Kind) || !this.has(Column.Address))
      text.fail("it has no kind or no address");
    const type = lows[Column.Kind];
    const usual = type === Type.Fetch ? 1 : type === Type.WriteBack ? 0 : this.perDataRecord;
    const count = this.valueIn(Column.Instructions, usual);
    const sources = this.valueIn(Column.Sources, 0) | 0;
    const destinations = this.valueIn(Column.Destinations, 0) | 0;
    if (count === 0 && (type === Type.Fetch || sources !== 0)) {
      text.fail("a row with a fetch or with sources starts an instruction");
    }
    const thread = this.valueIn(Column.Thread, this.thread);
    if (count > 0 || thread !== this.thread) this.held.release(batch);
    if (this.outcome !== NO_BRANCH) this.holdBranch(type);
    this.enterThread(thread, batch);
    const size = Math.max(1, this.valueIn(Column.Size, 1));
    const low = lows[Column.Address];
    const high = highs[Column.Address];
    if (type === Type.Fetch) {
      if (!this.traits.instructions) this.markInstruction();
      this.perDataRecord = 0;
      if (count > 1) batch.pushGap(count - 1);
      batch.pushFetch(low, high, size);
      this.fetched ??= new Int32Array(2);
      this.fetched[0] = low;
      this.fetched[1] = high;
    } else {
      if (this.has(Column.Pc)) batch.pushPc(lows[Column.Pc], highs[Column.Pc]);
      const kind =
        type === Type.WriteBack ? Kind.WriteBack : type === Type.Store ? Kind.Store : Kind.Load;
      batch.push(kind, low, high, size, count);
    }
    const first = batch.length - 1;
    if (type === Type.Modify) batch.push(Kind.Store, low, high, size, 0);
    if ((sources | destinations) !== 0) batch.setRegisters(first, sources, destinations);
    this.tally[type]++;
  }

  private holdBranch(type: Type): void {
    const { outcome, held, fetched, lows, highs } = this;
    const column = type === Type.Fetch ? Column.Address : Column.Pc;
    if (outcome === undefined) this.badBranch(complaintAbout(Column.Branch));
    else if (this.has(column)) held.hold(lows[column], highs[column], outcome);
    else if (fetched) held.hold(fetched[0], fetched[1], outcome);
    else this.badBranch("a branch needs a pc, or a fetch on its row or before");
  }

  private badBranch(reason: string): void {
    if (this.branchColumn === BranchColumn.Certain) this.text.fail(reason);
    this.notes.add("skipped-branches");
  }
}

/** A separator between quotes is a part of its cell. */
function cellsOf(line: string, separator: string): string[] {
  return line
    .replace(/(?<=^|[,;\t|] *)"([^"]|"")*"/g, (quoted) => quoted.replaceAll(separator, " "))
    .split(separator)
    .map((text) => text.replaceAll('"', "").trim().toLowerCase());
}

function complaintAbout(column: Column): string {
  const name = COLUMNS[column];
  if (column === Column.Kind)
    return `the kind is not ${SPELLINGS.map(([word]) => word).join(", ")}`;
  if (column === Column.Branch) {
    return `the branch is not ${[...OUTCOME_NAMES.values()].join(", ")} or empty`;
  }
  if (column >= Column.Sources) return `the ${name} are not up to four numbers below 256`;
  const isAddress = column === Column.Address || column === Column.Pc;
  const most = isAddress ? "2^64" : column === Column.Size ? "65536" : "2^32";
  return `${name} is not a whole number below ${most}, in decimal or after 0x`;
}

export const csv: TraceFormat = {
  id: "trace-csv",
  summary: "A table with the columns kind and address, for a tracer of your own",
  labels: SPELLINGS.map(([name]) => name),
  fit: (head) => (SYNTAX.line.test(recordLines(head, SYNTAX)[0] ?? "") ? 1 : 0),
  parser: (label, head) => new CsvParser(label, head),
};
