import type { Chunks } from "../../base/bytes/chunks.js";
import { InputError, quote } from "../../base/errors.js";
import { lineTooLong, TEXT_LIMIT } from "../../base/limits.js";
import { formatList, formats } from "./catalogue.js";
import type { InputOptions } from "./containers/input-file.js";
import { forkError } from "./formats/champsim/layouts.js";
import { apparentRecordBytes } from "./formats/champsim/suspicions.js";
import { columnsAdvice } from "./formats/columns/guess.js";
import { HEAD_BYTES, type TraceFormat } from "./parsing/format.js";
import { linesOf } from "./text/head.js";

/** A format need not fit perfectly to be chosen: its parser then names the record at fault. */
const LEAST_FIT = 0.5;

/** The formats that fit a file's first bytes best. */
export function candidatesFor(head: Buffer): TraceFormat[] {
  const fits = formats.map((format) => format.fit(head));
  const best = Math.max(...fits, LEAST_FIT);
  return formats.filter((_, i) => fits[i] === best);
}

/** A trace, though perhaps one that we refuse. */
export const TRACES = {
  noun: "trace",
  async is(content) {
    const head = await content.peek(HEAD_BYTES);
    return candidatesFor(head).length > 0 || apparentRecordBytes(head) !== undefined;
  },
} satisfies InputOptions["sought"];

/** Tells a trace's format by its content. */
export async function detectFormat(label: string, content: Chunks): Promise<TraceFormat> {
  const head = await content.peek(HEAD_BYTES);
  const candidates = candidatesFor(head);
  if (candidates.length === 1) return candidates[0];
  if (candidates.length > 1) {
    const choices = candidates.map(({ id, summary }) => `--format ${id} for ${summary}`);
    throw new InputError(
      `${label}: its content fits more than one format. Say which: ${choices.join("; or ")}`,
    );
  }
  const recordBytes = apparentRecordBytes(head);
  if (recordBytes) throw forkError(label, recordBytes);
  const start = await content.peek(TEXT_LIMIT + 1);
  if (start.length > TEXT_LIMIT && !start.includes("\n") && !start.includes(0)) {
    throw lineTooLong(`${label}, line 1`);
  }
  const advice = columnsAdvice(head);
  if (!advice && linesOf(head).length === 0 && head.length < HEAD_BYTES) throw emptyTrace(label);
  const known = `The formats are ${formatList()}; with --format, the message names the record that does not fit`;
  throw new InputError(
    `${label} is in no known trace format: ${describeStart(head)}. ${advice ?? known}`,
  );
}

function describeStart(head: Buffer): string {
  return head.includes(0)
    ? `it starts with the bytes ${head.toString("hex", 0, 12)}`
    : `its first line is ${quote(linesOf(head)[0] ?? "#")}`;
}

export function emptyTrace(label: string): InputError {
  return new InputError(`${label} is empty: it has no instruction or memory reference`);
}
