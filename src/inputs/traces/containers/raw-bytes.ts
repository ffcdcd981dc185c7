import { constants, openSync, statSync } from "node:fs";
import { Socket } from "node:net";
import { addAbortSignal } from "node:stream";
import { fileError, InputError } from "../../../base/errors.js";
import { type Location, labelOf, STANDARD_INPUT } from "../sources/location.js";
import { followSpool } from "../sources/spool-file.js";
import { readAhead } from "./read-ahead.js";

/** The bytes of a file, a pipe or standard input, as they are. */
export async function* rawBytes(location: Location, signal: AbortSignal): AsyncIterable<Buffer> {
  try {
    yield* sourceOf(location, signal);
  } catch (cause) {
    if (cause instanceof InputError) throw cause;
    throw fileError("read", labelOf({ path: location.path }), cause);
  }
}

function sourceOf({ path, spool }: Location, signal: AbortSignal): AsyncIterable<Buffer> {
  if (spool !== undefined) return followSpool(spool, signal);
  if (path === STANDARD_INPUT) return addAbortSignal(signal, process.stdin);
  // A read that waits in Node's thread pool cannot be interrupted, and keeps the process alive.
  // Only Linux lets a socket wait for a writer that has yet to come.
  if (process.platform !== "linux" || !statSync(path).isFIFO()) return readAhead(path, signal);
  const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  return addAbortSignal(signal, new Socket({ fd, readable: true, writable: false }));
}
