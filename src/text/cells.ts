import { parse } from "csv-parse/sync";

export const SEPARATORS = [",", ";", "\t", "|"];

/** The trimmed cells of one record; undefined while a quote is open, or for a stray one. */
export function cellsOf(text: string, delimiter: string): string[] | undefined {
  if (!text.includes('"')) return text.split(delimiter).map((cell) => cell.trim());
  try {
    const options = { delimiter, trim: true, relax_quotes: true, record_delimiter: "\0" };
    return parse(text, options)[0].map((cell) => cell.trim());
  } catch {
    return undefined;
  }
}

/** What a spreadsheet would take for a formula. */
const FORMULA = /^'*[\s]*[=+\-@]|^'*[\t\r\n]/;

/** A user's text as a cell. A leading apostrophe keeps a spreadsheet from running it. */
export function textCell(text: string): string {
  const inert = FORMULA.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]|^ | $/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** The reverse of that apostrophe. */
export function textOfCell(cell: string): string {
  return cell[0] === "'" && FORMULA.test(cell) ? cell.slice(1) : cell;
}
