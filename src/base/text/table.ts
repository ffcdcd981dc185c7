import { InputError, quote } from "../errors.js";
import { cellsOf, SEPARATORS } from "./cells.js";
import { type Line, linesIn } from "./lines.js";
import { type DecimalMark, decimalMarkOf, parseNumber } from "./numbers.js";
import { textOfCell } from "./text-cell.js";

/** A title or comments may stand above the header, but not this many lines of them. */
const HEADER_WITHIN = 50;

/** A quoted name may hold a line end, but a quote that stays open for longer is a stray one. */
const MOST_LINES_IN_ROW = 4;

/** Rows that decide the decimal mark. */
const MARK_WITHIN = 200;

/** How pandas, R, spreadsheets and the counter tools write a value that is not known. */
const UNKNOWN = /^(|-|#?n\/?a|-?nan|null|none|<not (counted|supported)>)$/i;

/** A spreadsheet's `#DIV/0!` or `#N/A` is a cell. */
const COMMENT = /^#(?![A-Z/0]+[!?]|N\/A)/;

export interface Header {
  readonly line: number;
  readonly delimiter: string;
  /** In lower case. */
  readonly names: readonly string[];
}

/** One row of a table that a user saved. */
export class Row {
  constructor(
    private readonly table: Table,
    readonly line: number,
    readonly cells: readonly string[],
  ) {}

  /** The file and line. */
  get place(): string {
    return `${this.table.label}, line ${this.line}`;
  }

  text(column: string): string {
    return this.cells[this.table.columns.get(column) ?? -1] ?? "";
  }

  /** A user's name for something. */
  name(column: string): string {
    const name = textOfCell(this.text(column)).normalize();
    if (!name.includes("\ufffd")) return name;
    throw new InputError(`${this.place}: ${column} is not UTF-8. Save the file as that`);
  }

  /** Undefined for an unknown value, or a column that the table lacks. */
  number(column: string, isWhole = false): number | undefined {
    const text = this.text(column);
    if (UNKNOWN.test(text)) return undefined;
    const value = parseNumber(text, this.table.decimalMark, isWhole);
    if (value !== undefined) return value;
    throw new InputError(`${this.place}: ${column} is ${quote(text)}, which is not a number`);
  }
}

/** Takes a file's lines in turn, and gives the rows under its header. */
export class Table {
  readonly columns: ReadonlyMap<string, number>;
  readonly decimalMark: DecimalMark | undefined;
  /** A record whose quoted cell goes on in the next line. */
  private open: Line | undefined;

  constructor(
    readonly label: string,
    private readonly header: Header,
    head: readonly Line[],
  ) {
    const { names, line, delimiter } = header;
    const twice = names.find((name, i) => name !== "" && names.indexOf(name) < i);
    if (twice) throw new InputError(`${label}, line ${line}: the header has ${quote(twice)} twice`);
    this.columns = new Map(names.map((name, i) => [name, i]));
    const cells = head
      .slice(line, line + MARK_WITHIN)
      .flatMap(({ text }) => cellsOf(text, delimiter) ?? []);
    // Among commas, a quoted `3,4` is more likely a list of cores than a decimal.
    this.decimalMark = decimalMarkOf(
      delimiter === "," ? cells.filter((cell) => !/^\d{1,3}(,\d{1,2})+$/.test(cell)) : cells,
    );
  }

  get openLine(): number | undefined {
    return this.open?.number;
  }

  /** Undefined for an empty row, a comment or the header again. */
  take(next: Line): Row | undefined {
    const { names, delimiter } = this.header;
    const line = this.open ? { ...this.open, text: `${this.open.text}\n${next.text}` } : next;
    if (line.number <= this.header.line || COMMENT.test(line.text)) return undefined;
    const cells = cellsOf(line.text, delimiter);
    this.open = cells ? undefined : line;
    if (!cells) {
      const isOpen = line.text.split('"').length % 2 === 0;
      if (!isOpen || next.number - line.number >= MOST_LINES_IN_ROW) this.end();
      return undefined;
    }
    const filled = (list: readonly string[]): number => list.findLastIndex(Boolean) + 1;
    const isHeader = cells.every((cell, i) => cell.toLowerCase() === (names[i] ?? ""));
    if (isHeader || filled(cells) === 0 || COMMENT.test(cells[0])) return undefined;
    const row = new Row(this, line.number, cells);
    if (cells.length >= filled(names) && filled(cells) <= names.length) return row;
    throw new InputError(
      `${row.place}: the row has ${cells.length} cells, but the header has ${names.length}`,
    );
  }

  end(): void {
    if (!this.open) return;
    throw new InputError(
      `${this.label}, line ${this.open.number}: this is not CSV: a quote is not closed where its cell ends`,
    );
  }
}

/** Each of the first lines with each separator. */
export function possibleHeaders(head: readonly Line[]): Header[] {
  return head.slice(0, HEADER_WITHIN).flatMap(({ text, number }) =>
    SEPARATORS.map((delimiter) => ({
      line: number,
      delimiter,
      names: (cellsOf(text, delimiter) ?? []).map((cell) => cell.toLowerCase()),
    })),
  );
}

/** The rows under the first line that names all these columns, in any case, order and separator. */
export function readTable(path: string, text: string, columns: readonly string[]): Row[] {
  if (text.trim() === "") throw new InputError(`${path} is empty`);
  const lines = linesIn(text);
  const lacking = ({ names }: Header): string[] => columns.filter((name) => !names.includes(name));
  const [header] = possibleHeaders(lines).sort((a, b) => lacking(a).length - lacking(b).length);
  if (lacking(header).length > 0) {
    const found =
      lacking(header).length === columns.length
        ? `starts with ${quote(text.trim().split("\n", 1)[0])}`
        : `has no ${lacking(header).join(" or ")}`;
    throw new InputError(
      `${path} needs a header with the columns ${columns.join(", ")}, but ${found}`,
    );
  }
  const table = new Table(path, header, lines);
  const rows = lines.flatMap((line) => table.take(line) ?? []);
  table.end();
  return rows;
}
