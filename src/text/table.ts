import { parse } from "csv-parse/sync";
import { InputError, messageOf, quote } from "../errors.js";

const SEPARATORS = [",", ";", "\t", "|"];

/** A title or comments may stand above the header, but not this many lines of them. */
const HEADER_WITHIN = 50;

/** One row of a table that a user saved. Columns are named in lower case. */
export class Row {
  constructor(
    /** The file and line. */
    readonly place: string,
    private readonly cells: ReadonlyMap<string, string>,
    private readonly hasDecimalCommas: boolean,
  ) {}

  text(column: string): string {
    return this.cells.get(column) ?? "";
  }

  /** Undefined for an empty cell, or a column that the table lacks. */
  number(column: string): number | undefined {
    const text = this.text(column);
    if (text === "") return undefined;
    const plain = this.hasDecimalCommas ? text.replace(",", ".") : text;
    if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain)) return Number(plain);
    throw new InputError(`${this.place}: ${column} is ${quote(text)}, which is not a number`);
  }
}

/** The rows under the first line that names all these columns, in any case, order and separator. */
export function readTable(path: string, text: string, columns: readonly string[]): Row[] {
  const { line, delimiter } = findHeader(path, text, columns);
  const rows: Row[] = [];
  let names: readonly string[] | undefined;
  const take = (cells: string[], { lines }: { lines: number }): null => {
    const place = `${path}, line ${line + lines}`;
    const isHeader = String(lowerCase(cells)) === String(names);
    if (!names) names = checkNames(place, lowerCase(cells));
    else if (!isHeader && cells.some((cell) => cell !== "") && !cells[0].startsWith("#")) {
      const filled = (list: readonly string[]): number => list.findLastIndex(Boolean) + 1;
      if (cells.length < filled(names) || filled(cells) > names.length) {
        throw new InputError(
          `${place}: the row has ${cells.length} cells, but the header has ${names.length}`,
        );
      }
      rows.push(
        new Row(place, new Map(names.map((name, i) => [name, cells[i]])), delimiter !== ","),
      );
    }
    return null;
  };
  try {
    const body = text.split("\n").slice(line).join("\n");
    parse(body, {
      delimiter,
      trim: true,
      relax_column_count: true,
      relax_quotes: true,
      on_record: take,
    });
  } catch (cause) {
    if (cause instanceof InputError) throw cause;
    const reason = messageOf(cause).replace(/line (\d+)/, (_, at) => `line ${line + Number(at)}`);
    throw new InputError(`${path} is not CSV: ${reason}`, { cause });
  }
  return rows;
}

function findHeader(
  path: string,
  text: string,
  columns: readonly string[],
): { line: number; delimiter: string } {
  let lacking = columns;
  for (const [line, content] of text.split("\n", HEADER_WITHIN).entries()) {
    for (const delimiter of SEPARATORS) {
      const names = lowerCase(
        content.split(delimiter).map((cell) => cell.replaceAll('"', "").trim()),
      );
      const absent = columns.filter((column) => !names.includes(column));
      if (absent.length === 0) return { line, delimiter };
      if (absent.length < lacking.length) lacking = absent;
    }
  }
  if (text.trim() === "") throw new InputError(`${path} is empty`);
  const found =
    lacking === columns
      ? `starts with ${quote(text.trim().split("\n", 1)[0])}`
      : `has no ${lacking.join(" or ")}`;
  throw new InputError(
    `${path} needs a header with the columns ${columns.join(", ")}, but ${found}`,
  );
}

function checkNames(place: string, names: readonly string[]): readonly string[] {
  const twice = names.find((name, i) => name !== "" && names.indexOf(name) < i);
  if (twice) throw new InputError(`${place}: the header has ${quote(twice)} twice`);
  return names;
}

function lowerCase(cells: readonly string[]): string[] {
  return cells.map((cell) => cell.toLowerCase());
}
