import { linesOf, recordLines, type Syntax } from "../../text/head.js";

/** Runs of these part the fields of a line. */
export const SEPARATORS = ' \t\r,;:|"';

const SEPARATOR = new RegExp(`[${SEPARATORS}]+`);
const MARKED = /^#\s+\d/;

/** A record of any layout has numbers and short labels only, which tells it from a title. */
const ANY: Syntax = { line: /^[\w"]+([\s,;:|"]+(\w{1,6}|(0x)?[\da-f]+))*"?$/i, layout: "" };

/** The fields of each record at the start of a text. */
export function rowsIn(head: Buffer, isMarked: boolean): string[][] {
  const lines = isMarked
    ? linesOf(head, true).filter((line) => MARKED.test(line))
    : recordLines(head, ANY).filter((line) => /\d/.test(line));
  return lines.map((line) =>
    line
      .replace(/(?<=.)(#|\/\/).*/, "")
      .toLowerCase()
      .split(SEPARATOR)
      .filter(Boolean),
  );
}
