import zlib from "node:zlib";

/** Goes on from the checksum of the bytes before. */
export type Crc = (bytes: Uint8Array, before?: number) => number;

function crcOf(reversedPolynomial: number): Crc {
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let rest = byte;
    for (let bit = 0; bit < 8; bit++) rest = (rest >>> 1) ^ (rest & 1 ? reversedPolynomial : 0);
    return rest;
  });
  return (bytes, before = 0) => {
    let crc = ~before;
    for (let at = 0; at < bytes.length; at++) crc = (crc >>> 8) ^ table[(crc ^ bytes[at]) & 0xff];
    return ~crc >>> 0;
  };
}

/** Node has its own from 20.15. */
export const crc32: Crc = zlib.crc32 ?? crcOf(0xedb88320);

export const crc32c: Crc = crcOf(0x82f63b78);
