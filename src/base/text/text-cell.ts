/** What a spreadsheet would take for a formula. */
const FORMULA = /^'*[\s]*[=+\-@]|^'*[\t\r\n]/;

/** A user's text as a cell. A leading apostrophe keeps a spreadsheet from running it. */
function textCell(text: string): string {
  const inert = FORMULA.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]|^ | $/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** The reverse of that apostrophe. */
export function textOfCell(cell: string): string {
  return cell[0] === "'" && FORMULA.test(cell) ? cell.slice(1) : cell;
}

export type Cell = string | number | null | undefined;

/** With its line end. An unknown value is an empty cell. */
export function csvRow(cells: readonly Cell[]): string {
  return `${cells.map((cell) => (typeof cell === "string" ? textCell(cell) : cell)).join(",")}\n`;
}
