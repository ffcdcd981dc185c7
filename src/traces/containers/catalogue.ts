import type { Readable } from "node:stream";
import { gunzip } from "./gzip.js";
import { unxz } from "./xz.js";

/** A wrapper round a trace, told by the bytes at an offset. */
export type Container = {
  readonly name: string;
  readonly magic: string;
  readonly offset?: number;
} & (
  | { unpack(packed: Readable, signal: AbortSignal): AsyncIterable<Buffer> }
  /** The command that unpacks one that we only recognise. */
  | { readonly tool: string }
);

const containers: readonly Container[] = [
  { name: "gzip", magic: "\x1f\x8b\x08", unpack: gunzip },
  { name: "xz", magic: "\xfd7zXZ\x00", unpack: unxz },
  { name: "Unix compress", magic: "\x1f\x9d\x90", tool: "gzip -dc" },
  { name: "bzip2", magic: "1AY&SY", offset: 4, tool: "bzip2 -dc" },
  { name: "zstd", magic: "\x28\xb5\x2f\xfd", tool: "zstd -dc" },
  { name: "zip", magic: "PK\x03\x04", tool: "unzip -p" },
  { name: "tar", magic: "ustar", offset: 257, tool: "tar -xOf" },
  { name: "UTF-16", magic: "\xff\xfe", tool: "iconv -f UTF-16 -t UTF-8" },
];

/** Enough for every container's magic bytes. */
export const MAGIC_BYTES = 512;

export function containerOf(head: Buffer): Container | undefined {
  return containers.find(
    ({ magic, offset = 0 }) => head.toString("latin1", offset, offset + magic.length) === magic,
  );
}
