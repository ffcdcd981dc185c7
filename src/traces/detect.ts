import { InputError, quote } from "../errors.js";
import { lineTooLong, TEXT_LIMIT } from "../limits.js";
import { formats } from "./catalogue.js";
import type { Chunks } from "./containers/chunks.js";
import type { TraceFormat } from "./format.js";
import { HEAD_BYTES, linesOf } from "./formats/text-head.js";

/** A format need not fit perfectly to be chosen: its parser then names the record at fault. */
const LEAST_FIT = 0.5;

/** Tells a trace's format by its content. */
export async function detectFormat(
  label: string,
  content: Pick<Chunks, "peek">,
): Promise<TraceFormat> {
  const head = await content.peek(HEAD_BYTES);
  const fits = formats.map((format) => format.fit(head));
  const best = Math.max(...fits, LEAST_FIT);
  const candidates = formats.filter((_, i) => fits[i] === best);
  if (candidates.length === 1) return candidates[0];
  if (candidates.length > 1) {
    const flags = candidates.map(({ id }) => `--format ${id}`).join(" or ");
    throw new InputError(
      `${label}: its content fits more than one format. Say which with ${flags}`,
    );
  }
  const start = await content.peek(TEXT_LIMIT + 1);
  if (start.length > TEXT_LIMIT && !start.includes("\n") && !start.includes(0)) {
    throw lineTooLong(`${label}, line 1`);
  }
  const [line] = linesOf(head);
  if (line === undefined && head.length < HEAD_BYTES) throw emptyTrace(label);
  const found = head.includes(0)
    ? `it starts with the bytes ${head.subarray(0, 12).toString("hex")}`
    : `its first line is ${quote(line ?? "#")}`;
  const ids = formats.map(({ id }) => id).join(", ");
  throw new InputError(
    `${label} is in no known trace format: ${found}. The formats are ${ids}; ` +
      "with --format, the message names the record that does not fit",
  );
}

export function emptyTrace(label: string): InputError {
  return new InputError(`${label} is empty: it has no instruction or memory reference`);
}
