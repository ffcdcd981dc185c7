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
