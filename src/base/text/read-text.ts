import { createReadStream } from "node:fs";
import { buffer } from "node:stream/consumers";
import { isUtf16, UTF_16 } from "../bytes/utf-16.js";
import { fileError, InputError } from "../errors.js";
import { formatSize } from "../settings/quantities.js";

/** A whole file of at most so many bytes, in UTF-8 or UTF-16, with its lines ending in LF. */
export async function readText(path: string, limit: number): Promise<string> {
  const bytes = await buffer(createReadStream(path, { end: limit })).catch((cause: unknown) => {
    throw fileError("read", path, cause);
  });
  if (bytes.length > limit) {
    throw new InputError(
      `${path} is larger than the limit of ${formatSize(limit)}. A trace goes after --trace`,
    );
  }
  const text = decodeText(bytes);
  if (text.includes("\0")) {
    throw new InputError(`${path} is not text in UTF-8 or UTF-16`);
  }
  return text.replace(/\r\n?/g, "\n");
}

export function decodeText(bytes: Buffer): string {
  return new TextDecoder(UTF_16.find((each) => isUtf16(bytes, each)) ?? "utf-8").decode(bytes);
}
