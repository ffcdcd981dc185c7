import type { Chunks } from "../../../base/bytes/chunks.js";
import { type Unpacking, Unsupported } from "../../../base/bytes/container.js";
import { inChild } from "./child-decoder.js";

const MAGIC = 0xfd2fb528;
const SINGLE_SEGMENT = 0x20;
const DICTIONARY = 0x03;

/** zstd's own default. Each core's reader may need as much memory. */
const LARGEST_WINDOW = 2 ** 27;

export async function* unzstd(packed: Chunks, unpacking: Unpacking): AsyncIterable<Buffer> {
  const head = await packed.peek(14);
  if (head.length === 14 && head.readUInt32LE(0) === MAGIC) refuseUnsupported(head);
  yield* inChild("zstd", "zstd")(packed, unpacking);
}

/** Both decoders take these for damage. RFC 8878 has the frame's header. */
function refuseUnsupported(head: Buffer): void {
  const descriptor = head[4];
  const pipe = (flags: string): string =>
    `Unpack it on the way in: zstd -dc ${flags} FILE | waykeeper …`;
  if (descriptor & DICTIONARY)
    throw new Unsupported(`its zstd data needs a dictionary. ${pipe("-D DICTIONARY")}`);
  // A single segment's window is its content, whose size takes 4 or 8 bytes if it is that large.
  const sizeOfContent = [0, 0, head.readUInt32LE(5), Number(head.readBigUInt64LE(5))][
    descriptor >> 6
  ];
  const described = 2 ** (10 + (head[5] >> 3)) * (1 + (head[5] & 7) / 8);
  if ((descriptor & SINGLE_SEGMENT ? sizeOfContent : described) > LARGEST_WINDOW)
    throw new Unsupported(`its zstd window is above the limit of 128 MiB. ${pipe("--long=31")}`);
}
