import { existsSync, statSync } from "node:fs";
import { fileError, InputError, quote } from "../../../base/errors.js";

export const STANDARD_INPUT = "-";

/** Where a trace or a log is. A user writes `FILE`, `FILE#MEMBER` or `FILE#thread=ID`. */
export interface Location {
  readonly path: string;
  /** Within an archive. */
  readonly member?: string;
  readonly thread?: number;
  /** Where a pipe's trace is kept, to be read in its place. */
  readonly spool?: string;
}

const THREAD = /(?:^|#)thread=([^#]*)$/;

/** A `#` that is part of the name of an existing file chooses nothing. */
export function locate(text: string): Location {
  const marks = [...text.matchAll(/#/g)].map(({ index }) => index).reverse();
  const isThere = (path: string): boolean => path === STANDARD_INPUT || existsSync(path);
  const end = isThere(text) ? undefined : marks.find((mark) => isThere(text.slice(0, mark)));
  if (end === undefined) return { path: text };
  const choice = text.slice(end + 1);
  const [, thread] = THREAD.exec(choice) ?? [];
  if (thread !== undefined && !(/^\d+$/.test(thread) && Number(thread) < 2 ** 32)) {
    throw new InputError(`${text}: the thread is ${quote(thread)}, but must be its number`);
  }
  return {
    path: text.slice(0, end),
    member: memberName(choice.replace(THREAD, "")) || undefined,
    thread: thread === undefined ? undefined : Number(thread),
  };
}

/** Archives differ in whether their names start with `./`. */
export function memberName(stored: string): string {
  return stored.replace(/^(\.?\/)+/, "");
}

/** As a user would write it. */
export function spell({ path, member, thread }: Location): string {
  return [path, member, thread !== undefined && `thread=${thread}`].filter(Boolean).join("#");
}

export function labelOf({ path, member }: Location): string {
  return spell({ path: path === STANDARD_INPUT ? "standard input" : path, member });
}

/** The size of a file that can be read again; undefined for standard input or a pipe. */
export function rereadableSize(path: string): number | undefined {
  if (path === STANDARD_INPUT) return undefined;
  try {
    const status = statSync(path);
    return status.isFile() || status.isDirectory() ? status.size : undefined;
  } catch (cause) {
    throw fileError("read", path, cause);
  }
}
