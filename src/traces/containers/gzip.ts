import { addAbortSignal, pipeline, type Readable } from "node:stream";
import { createGunzip } from "node:zlib";

export function gunzip(packed: Readable, signal: AbortSignal): AsyncIterable<Buffer> {
  const unpacker = addAbortSignal(signal, createGunzip({ chunkSize: 2 ** 18 }));
  // A failure reaches whoever iterates, so the callback has nothing to do.
  return pipeline(packed, unpacker, () => {});
}
