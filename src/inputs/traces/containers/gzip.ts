import { addAbortSignal, type Readable } from "node:stream";
import { createGunzip, type Gunzip } from "node:zlib";
import type { Chunks } from "../../../base/bytes/chunks.js";
import type { Unpacking } from "../../../base/bytes/container.js";

/** Gives all that can be unpacked before it fails, so that a file that was cut short is of use. */
export async function* gunzip(
  packed: Chunks,
  { signal, chunkSize }: Unpacking,
): AsyncIterable<Buffer> {
  const unpacker = addAbortSignal(signal, createGunzip({ chunkSize }));
  feed(packed.toStream(), unpacker).catch((error: Error) => unpacker.destroy(error));
  try {
    yield* unpacker;
  } catch (error) {
    for (let rest = unpacker.read(); rest; rest = unpacker.read()) yield rest;
    throw error;
  }
}

/** A chunk that is still waiting when the input ends would fail together with the end. */
async function feed(packed: Readable, unpacker: Gunzip): Promise<void> {
  for await (const chunk of packed) await new Promise((done) => unpacker.write(chunk, done));
  unpacker.end();
}
