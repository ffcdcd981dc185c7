import type { Readable } from "node:stream";

type Encoding = "utf-16le" | "utf-16be";

/** Text has no zero unit, which tells it from a binary trace that starts with the same two bytes. */
export function isUtf16(head: Buffer, encoding: Encoding): boolean {
  const text = new TextDecoder(encoding, { ignoreBOM: true }).decode(head, { stream: true });
  return /^\ufeff[^\0]*$|^[\t\n\r -~]{8}[^\0]*$/.test(text);
}

export async function* toUtf8(packed: Readable, encoding: Encoding): AsyncIterable<Buffer> {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of packed) yield Buffer.from(decoder.decode(chunk, { stream: true }));
}
