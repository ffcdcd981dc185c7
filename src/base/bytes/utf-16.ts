import type { Chunks } from "./chunks.js";

export const UTF_16 = ["utf-16le", "utf-16be"] as const;

type Encoding = (typeof UTF_16)[number];

/** Text has no zero unit, which tells it from a binary trace that starts with the same two bytes. */
export function isUtf16(head: Buffer, encoding: Encoding): boolean {
  const text = new TextDecoder(encoding, { ignoreBOM: true }).decode(head, { stream: true });
  return /^\ufeff[^\0]*$|^[\t\n\r -~]{8}[^\0]*$/.test(text);
}

export async function* toUtf8(packed: Chunks, encoding: Encoding): AsyncIterable<Buffer> {
  const decoder = new TextDecoder(encoding);
  for (let chunk = await packed.next(); chunk; chunk = await packed.next()) {
    yield Buffer.from(decoder.decode(chunk, { stream: true }));
  }
  yield Buffer.from(decoder.decode());
}
