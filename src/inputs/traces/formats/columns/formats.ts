// Text traces that differ only in the order of their columns.
import type { TraceFormat } from "../../parsing/format.js";
import type { NoteId } from "../../parsing/notes.js";
import { shareFitting } from "../../text/head.js";
import { rowsIn } from "./fields.js";
import { holdsThreads } from "./guess.js";
import { COLUMNS_PREFIX, parseLayout, RECORD_KINDS } from "./layout.js";
import { ColumnsParser } from "./parser.js";

/** The format that a text such as `columns:kind,address` names. */
export function columnsFormat(id: string, note?: NoteId): TraceFormat {
  const layout = parseLayout(id);
  return {
    id,
    summary: "A text trace with the columns that you name",
    labels: RECORD_KINDS,
    fit: () => 0,
    parser: (label, head) => new ColumnsParser(label, head, layout, note),
  };
}

const HEX = String.raw`(0x)?[\da-f]+`;
const END = String.raw`\s*([#;]|//|$)`;

/** Just below a perfect fit, so that a format of a tool wins where both fit. */
const BY_LOOK = 0.95;

function share(head: Buffer, pattern: string): number {
  return shareFitting(head, { line: new RegExp(`^${pattern}${END}`, "i"), layout: "" });
}

function common(columns: string, summary: string, fit: TraceFormat["fit"]): TraceFormat {
  const format = columnsFormat(COLUMNS_PREFIX + columns);
  return { ...format, summary, fit: (head) => BY_LOOK * fit(head) };
}

/** The layouts that courses hand out. */
export const commonLayouts: readonly TraceFormat[] = [
  common("kind,address", 'Lines like "r 7fe4a0", or a table with these two columns', (head) => {
    // A table's numbers may well be decimal.
    const isHex = rowsIn(head, false).some(([, address = ""]) => /[a-fx]/.test(address));
    return isHex
      ? share(head, String.raw`"?([rwls]|read|write|load|store)["\s,;|]+${HEX}[",;|]*`)
      : 0;
  }),
  common("kind,address,gap", 'Lines like "l 0x7fe4a0 3"', (head) =>
    share(head, String.raw`[ls]\s+${HEX}\s+\d+`),
  ),
  common("#,kind,address,gap", 'Lines like "# 0 7fe4a0 3", where 1 is a store', (head) => {
    const rows = rowsIn(head, true);
    const marked = new RegExp(String.raw`^# [01] ${HEX} \d+$`);
    const fitting = rows.filter((row) => marked.test(row.join(" ")));
    return fitting.length / Math.max(1, rows.length + rowsIn(head, false).length);
  }),
  common("thread,kind,address", 'Lines like "2 r 7fe4a0", which start with a core', (head) =>
    holdsThreads(rowsIn(head, false).flatMap(([first]) => (/^\d+$/.test(first) ? first : [])))
      ? share(head, String.raw`\d+\s+[rw]\s+${HEX}`)
      : 0,
  ),
];

export const ramulator2: TraceFormat = {
  ...columnsFormat(`${COLUMNS_PREFIX}kind,address,decimal,filtered`, "filtered-kind-first"),
  id: "ramulator2",
  summary: "Ramulator 2's traces of LD and ST, which go straight to the LLC",
  fit: (head) => share(head, String.raw`(ld|st)\s+(0x[\da-f]+|\d+)`),
};
