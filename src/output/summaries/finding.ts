import type { Finding } from "../../studies/stability/observation/property.js";
import { printable } from "../terminal/output.js";
import { table } from "../terminal/table.js";

/** The sentence and the rows, indented. */
export function findingLines({ summary, rows = [] }: Partial<Finding>): string[] {
  const columns = Object.keys(rows[0] ?? {}).map((title) => ({
    title,
    alignLeft: title !== "epoch",
    cell: (row: Finding["rows"][number]): string => String(row[title]),
  }));
  const shown = rows.length > 0 ? table(columns, rows) : [];
  return [`  It ${printable(summary ?? "")}.`, ...shown.map((line) => `    ${line}`)];
}
