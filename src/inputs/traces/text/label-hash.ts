// Parsers look a label up by its hash, which spares making a string for each line.

import { LOWER_CASE } from "./characters.js";

/** Adds a byte to a hash that started at 0. A letter gives the same hash in either case. */
export function hashWith(hash: number, byte: number): number {
  return (Math.imul(hash, 131) + (byte | LOWER_CASE)) | 0;
}

export function labelHash(bytes: Buffer, from = 0, to = bytes.length): number {
  let hash = 0;
  for (let at = from; at < to; at++) hash = hashWith(hash, bytes[at]);
  return hash;
}
