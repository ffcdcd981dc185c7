// Guesses the columns of a text trace, for a message that refuses it. Nothing is read by a guess.
import { forShell } from "../../../../base/text/shell.js";
import { linesOf } from "../../text/head.js";
import { rowsIn } from "./fields.js";
import { COLUMNS_PREFIX, type Column, USUAL_LABELS } from "./layout.js";

const MOST_THREADS = 64;
const SHORTEST_ADDRESS = 4;

/** Cores are numbered from 0 or 1, and leave no number out. */
export function holdsThreads(cells: readonly string[]): boolean {
  const ids = [...new Set(cells)].map(Number).sort((a, b) => a - b);
  return ids.length <= MOST_THREADS && ids[0] <= 1 && ids.every((id, i) => id === ids[0] + i);
}

/** A sentence that shows the flag. Undefined if no column looks like addresses. */
export function columnsAdvice(head: Buffer): string | undefined {
  const isMarked = rowsIn(head, true).length > linesOf(head).length;
  const all = head.includes(0) ? [] : rowsIn(head, isMarked);
  const width = all[all.length >> 1]?.length ?? 0;
  const rows = all.filter((row) => row.length === width);
  if (rows.length < 0.9 * all.length) return undefined;
  const table = Array.from({ length: width }, (_, i) => rows.map((row) => row[i]));
  const columns = namesOf(table);
  const addresses = table[columns.indexOf("address")];
  if (!addresses) return undefined;
  const radix = addresses.every((cell) => /^\d+$/.test(cell)) ? ["decimal"] : [];
  const format = COLUMNS_PREFIX + [...columns, ...radix].join(",");
  return `To read it as a trace, name its columns. A guess is --format ${forShell(format)}`;
}

function namesOf(table: readonly (readonly string[])[]): Column[] {
  const names: Column[] = table.map((cells) => (cells[0] === "#" ? "#" : "-"));
  const assign = (name: Column, fits: (cells: readonly string[]) => boolean): void => {
    const at = table.findIndex((cells, i) => names[i] === "-" && fits(cells));
    if (at >= 0 && !names.includes(name)) names[at] = name;
  };
  const all =
    (pattern: RegExp) =>
    (cells: readonly string[]): boolean =>
      cells.every((cell) => pattern.test(cell));
  const isCount = all(/^\d{1,3}$/);
  // A column that only rises is the time, unless no other can be the address.
  const isTime = (cells: readonly string[]): boolean =>
    all(/^\d+$/)(cells) && cells.every((cell, i) => i === 0 || +cell >= +cells[i - 1]);
  const wide = table.filter(
    (cells) =>
      all(/^(0x)?[\da-f]+$/)(cells) && cells.some((cell) => cell.length >= SHORTEST_ADDRESS),
  );
  // A program has more data addresses than instructions that use them.
  const [address = wide[0], pc] = wide
    .filter((cells) => !isTime(cells))
    .sort((a, b) => new Set(b).size - new Set(a).size);
  assign("address", (cells) => cells === address);
  assign("pc", (cells) => cells === pc);
  assign("kind", (cells) => !isCount(cells) && cells.every((cell) => USUAL_LABELS.has(cell)));
  assign("kind", all(/^[01]$/));
  assign("size", all(/^(1|2|4|8|16|32|64)$/));
  assign("thread", (cells) => cells === table[0] && isCount(cells) && holdsThreads(cells));
  assign("gap", (cells) => isCount(cells) && !isTime(cells));
  return names;
}
