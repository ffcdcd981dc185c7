import type { Readable } from "node:stream";
import { gunzip } from "./gzip.js";
import { isUtf16, toUtf8 } from "./utf-16.js";
import { unxz } from "./xz.js";

/** A wrapper round a trace or a log, told by its first bytes. */
export type Container = {
  readonly name: string;
  fits(head: Buffer): boolean;
} & (
  | { unpack(packed: Readable, signal: AbortSignal, chunkSize: number): AsyncIterable<Buffer> }
  /** The command that unpacks one that we only recognise. */
  | { readonly tool: string }
);

function magic(bytes: string, offset = 0): Container["fits"] {
  return (head) => head.toString("latin1", offset, offset + bytes.length) === bytes;
}

const containers: readonly Container[] = [
  { name: "gzip", fits: magic("\x1f\x8b\x08"), unpack: gunzip },
  { name: "xz", fits: magic("\xfd7zXZ\x00"), unpack: unxz },
  { name: "Unix compress", fits: magic("\x1f\x9d\x90"), tool: "gzip -dc" },
  { name: "bzip2", fits: magic("1AY&SY", 4), tool: "bzip2 -dc" },
  { name: "zstd", fits: magic("\x28\xb5\x2f\xfd"), tool: "zstd -dc" },
  { name: "zip", fits: magic("PK\x03\x04"), tool: "unzip -p" },
  { name: "tar", fits: magic("ustar", 257), tool: "tar -xOf" },
  ...(["utf-16le", "utf-16be"] as const).map((encoding) => ({
    name: "UTF-16",
    fits: (head: Buffer) => isUtf16(head, encoding),
    unpack: (packed: Readable) => toUtf8(packed, encoding),
  })),
];

/** Enough for every container's magic bytes. */
export const MAGIC_BYTES = 512;

export function containerOf(head: Buffer): Container | undefined {
  return containers.find((container) => container.fits(head));
}
