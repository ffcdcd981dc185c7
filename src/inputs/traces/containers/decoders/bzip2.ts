import { cutShort } from "../../../../base/bytes/container.js";
import { ByteSink, ByteSource, type Decoder } from "./bytes.js";

/** A stream ends in these 48 bits, a checksum of 32, and up to 7 of padding. */
const END_MARK = 0x177245385090n;
const END_BYTES = 11;

export const bunzip2: Decoder = async (chunks, write) => {
  const { default: bzip2 } = await import("seek-bzip");
  let tail = Buffer.alloc(0);
  function* watched(): Iterator<Uint8Array> {
    for (const chunk of chunks) {
      tail = Buffer.concat([tail, chunk.subarray(-END_BYTES)]).subarray(-END_BYTES);
      yield chunk;
    }
  }
  const sink = new ByteSink(write);
  bzip2.decode(new ByteSource(watched()), sink, true);
  sink.flush();
  // The library takes a file that was cut between two blocks as whole.
  const bits = BigInt(`0x${tail.toString("hex")}`);
  const marks = Array.from({ length: 8 }, (_, pad) => BigInt.asUintN(48, bits >> BigInt(32 + pad)));
  if (!marks.includes(END_MARK)) throw cutShort();
};
