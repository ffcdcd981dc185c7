import { dim, printable } from "./output.js";

export interface Column<Row> {
  readonly title: string;
  readonly alignLeft?: boolean;
  cell(row: Row): string;
}

/** Aligned columns under their titles. A column with nothing in it is left out. */
export function table<Row>(columns: readonly Column<Row>[], rows: readonly Row[]): string[] {
  const filled = columns
    .map((column) => ({ ...column, cells: rows.map((row) => printable(column.cell(row))) }))
    .filter(({ cells }) => cells.some((cell) => cell !== ""))
    .map(({ title, alignLeft, cells }) => {
      const texts = [title, ...cells];
      const width = Math.max(...texts.map(({ length }) => length));
      return texts.map((text) => (alignLeft ? text.padEnd(width) : text.padStart(width)));
    });
  const [titles, ...lines] = Array.from({ length: rows.length + 1 }, (_, line) =>
    filled
      .map((texts) => texts[line])
      .join("  ")
      .trimEnd(),
  );
  return [dim(titles), ...lines];
}

/** Terms and their explanations, indented. */
export function definitions(entries: readonly (readonly [string, string])[]): string[] {
  const width = Math.max(...entries.map(([term]) => term.length));
  return entries.map(([term, text]) => printable(`  ${term.padEnd(width)}  ${text}`).trimEnd());
}
