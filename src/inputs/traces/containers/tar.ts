import { pipeline, Writable } from "node:stream";
import type { Chunks } from "../../../base/bytes/chunks.js";
import type { Member } from "../../../base/bytes/container.js";

export async function* tarMembers(archive: Chunks): AsyncIterable<Member> {
  const { createTarDecoder } = await import("modern-tar");
  const { readable, writable } = createTarDecoder({ strict: true });
  // The readable side reports any failure.
  pipeline(archive.toStream(), Writable.fromWeb(writable), () => {});
  for await (const { header, body } of readable) {
    const reader = body.getReader();
    if (header.type === "file") yield { name: header.name, bytes: chunksOf(reader) };
    // Not cancelled: the library would then drop the body that it is at, which may be the next.
    while (!(await reader.read()).done);
  }
}

async function* chunksOf(reader: ReadableStreamDefaultReader<Uint8Array>): AsyncIterable<Buffer> {
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    yield Buffer.from(read.value.buffer, read.value.byteOffset, read.value.length);
  }
}
