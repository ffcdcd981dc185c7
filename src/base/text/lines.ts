import { StringDecoder } from "node:string_decoder";
import type { Chunks } from "../bytes/chunks.js";
import { PAUSE } from "../bytes/pauses.js";
import { lineTooLong, TEXT_LIMIT } from "../limits.js";

export interface Line {
  readonly text: string;
  /** From 1. */
  readonly number: number;
  /** False for a last line with no line end, which may be only a part of one. */
  readonly isEnded: boolean;
}

/** Lines that are in memory together stay in the young generation, and in the processor's cache. */
const BATCH_BYTES = 2 ** 16;

/** The batch that stands for a pause of the writer. */
export const PAUSED: Line[] = [];

/** The lines of UTF-8 text with any line ends, some at a time and in constant memory. */
export async function* readLines(label: string, content: Chunks): AsyncIterable<Line[]> {
  const decoder = new StringDecoder("utf8");
  let [rest, number, afterReturn] = ["", 0, false];
  const lineOf = (text: string, isEnded = true): Line => {
    if (text.length > TEXT_LIMIT) throw lineTooLong(`${label}, line ${number + 1}`);
    // Files that were joined have a byte-order mark where each began.
    return { text: text[0] === "\ufeff" ? text.slice(1) : text, number: ++number, isEnded };
  };
  for (let chunk = await content.next(); chunk; chunk = await content.next()) {
    if (chunk === PAUSE) yield PAUSED;
    for (let at = 0; at < chunk.length; at += BATCH_BYTES) {
      let text = decoder.write(chunk.subarray(at, at + BATCH_BYTES));
      if (afterReturn && text[0] === "\n") text = text.slice(1);
      afterReturn = text.endsWith("\r");
      const parts = text.split(text.includes("\r") ? /\r*\n|\r/ : "\n");
      parts[0] = rest + parts[0];
      rest = parts.pop() ?? "";
      yield parts.map((part) => lineOf(part));
      if (rest.length > TEXT_LIMIT) lineOf(rest);
    }
  }
  if (rest !== "") yield [lineOf(rest, false)];
}

export function linesIn(text: string): Line[] {
  return text.split("\n").map((part, i) => ({ text: part, number: i + 1, isEnded: true }));
}
