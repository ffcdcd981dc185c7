import { MOST_TITLE_LINES } from "../../../base/limits.js";
import { HEAD_BYTES } from "../parsing/format.js";

/** What the lines of a text format look like. */
export interface Syntax {
  /** Fits a trimmed line of the format. */
  readonly line: RegExp;
  /** The layout of a line in words, for messages. */
  readonly layout: string;
  /** Whether a line that starts with `#`, a blank and a digit is a record, and no comment. */
  readonly isMarked?: boolean;
}

const COMMENT = /^([#;%]|\/\/)/;

/** All text formats look at the same head. */
const linesByHead = new WeakMap<Buffer, { all: string[]; uncommented: string[] }>();

/** The lines at the start of a text trace, trimmed, less blank ones. */
export function linesOf(head: Buffer, withComments = false): readonly string[] {
  let known = linesByHead.get(head);
  if (!known) {
    const parts = head.toString("utf8").split(/[\r\n]/);
    const lastIsCut = head.length === HEAD_BYTES && parts.length > 1;
    const all = (lastIsCut ? parts.slice(0, -1) : parts)
      .map((line) => line.trim())
      .filter((line) => line !== "" && line !== "\x1a");
    known = { all, uncommented: all.filter((line) => !COMMENT.test(line)) };
    linesByHead.set(head, known);
  }
  return withComments ? known.all : known.uncommented;
}

/** Whether a line before the first record is prose or a rule, and not a record with a fault. */
export function isTitle(line: string, syntax: Syntax): boolean {
  if (syntax.line.test(line) || /^\d\s|\0/.test(line)) return false;
  return (
    !/\d/.test(line) || /[^\t -~]|[a-z][g-wyz][a-z]|[g-wyz][a-z]{2}|[a-z]{2}[g-wyz]/i.test(line)
  );
}

/** The lines after any title. */
export function recordLines(head: Buffer, syntax: Syntax): readonly string[] {
  const lines = linesOf(head);
  const first = lines.findIndex((line, i) => i === MOST_TITLE_LINES || !isTitle(line, syntax));
  return first < 0 ? [] : lines.slice(first);
}

/** Enough lines to tell a format, and few enough that trying every format costs little. */
const SAMPLED_LINES = 400;

export function shareFitting(head: Buffer, syntax: Syntax): number {
  const lines = recordLines(head, syntax);
  const step = Math.ceil(lines.length / SAMPLED_LINES);
  const fits = (line: string): boolean => syntax.line.test(line);
  const sampled = lines.filter((_, i) => i % step === 0);
  const share = sampled.filter(fits).length / Math.max(1, sampled.length);
  return share === 1 ? lines.filter(fits).length / lines.length : share;
}

export function anyLine(head: Buffer, syntax: Syntax, pattern: RegExp): boolean {
  return recordLines(head, syntax).some((line) => pattern.test(line));
}
