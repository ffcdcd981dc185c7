// What a user writes after `--format columns:` to name the columns of a text trace.
import { InputError, quote } from "../../../../base/errors.js";

export const COLUMNS_PREFIX = "columns:";

/** `-` is a column to skip, and `#` a mark at the start of each line that would otherwise make it a comment. */
const COLUMNS = ["kind", "address", "pc", "size", "gap", "thread", "-", "#"] as const;
export type Column = (typeof COLUMNS)[number];

/** A line of `work` has a count of other instructions in place of an address. */
export const RECORD_KINDS = ["load", "store", "fetch", "modify", "work"] as const;
export type RecordKind = (typeof RECORD_KINDS)[number];

/** The digits are Dinero's. */
export const USUAL_LABELS: ReadonlyMap<string, RecordKind> = new Map([
  ...spelled("load", "l ld load r rd read 0"),
  ...spelled("store", "s st store w wr write 1"),
  ...spelled("fetch", "i f if ifetch fetch 2"),
  ...spelled("modify", "m modify"),
]);

function spelled(kind: RecordKind, labels: string): [string, RecordKind][] {
  return labels.split(" ").map((label) => [label, kind]);
}

export interface Layout {
  readonly columns: readonly Column[];
  /** What each text in the column `kind` means, in lower case. */
  readonly labels: ReadonlyMap<string, RecordKind>;
  /** Of addresses without `0x`. */
  readonly radix: 10 | 16;
  readonly filtered: boolean;
}

const FORM =
  `The columns are ${COLUMNS.join(", ")}. After them may come decimal, filtered, ` +
  `and KIND=LABEL for ${RECORD_KINDS.join(", ")}`;

/** Reads a text such as `columns:kind,address,work=2`. */
export function parseLayout(id: string): Layout {
  const fail = (reason: string): never => {
    throw new InputError(`the format ${quote(id)} ${reason}. ${FORM}`);
  };
  const items = id.slice(COLUMNS_PREFIX.length).toLowerCase().split(",");
  const words = items.map((item) => item.trim());
  const columns: Column[] = [];
  const labels = new Map(USUAL_LABELS);
  for (const word of words) {
    const column = COLUMNS.find((known) => known === word);
    const [, name, label] = /^(\w+)\s*=\s*([a-z\d_]+)$/.exec(word) ?? [];
    const kind = RECORD_KINDS.find((known) => known === name);
    if (column && column !== "-" && columns.includes(column)) fail(`has ${column} twice`);
    if (column) columns.push(column);
    else if (kind) labels.set(label, kind);
    else if (word !== "decimal" && word !== "filtered") fail(`has no column ${quote(word)}`);
  }
  if (!columns.includes("address")) fail("lacks the column address");
  if (columns.indexOf("#") > 0) fail("may have # only at its start");
  const radix = words.includes("decimal") ? 10 : 16;
  return { columns, labels, radix, filtered: words.includes("filtered") };
}
