import { ByteSource, type Decoder } from "./bytes.js";
import { crc32c } from "./crc.js";

/** DynamoRIO adds the last two to Snappy's framing format. */
enum Frame {
  Compressed,
  Plain,
  CompressedUnchecked,
  PlainUnchecked,
  FirstSkippable = 0x80,
}

const MOST_BYTES = 2 ** 16;

export const unsnappy: Decoder = async (chunks, write) => {
  const { default: snappy } = await import("snappyjs");
  const source = new ByteSource(chunks);
  while (!source.eof()) {
    const type = source.readByte();
    const frame = source.take(source.take(3).readUIntLE(0, 3));
    if (type >= Frame.FirstSkippable) continue;
    const isChecked = type === Frame.Compressed || type === Frame.Plain;
    if (type > Frame.PlainUnchecked || (isChecked && frame.length < 4)) {
      throw new Error("a frame is of no known kind");
    }
    const data = isChecked ? frame.subarray(4) : frame;
    const isPlain = type === Frame.Plain || type === Frame.PlainUnchecked;
    const plain = isPlain ? data : snappy.uncompress(data, MOST_BYTES);
    if (isChecked && masked(crc32c(plain)) !== frame.readUInt32LE()) {
      throw new Error("a checksum is wrong");
    }
    write(plain);
  }
};

function masked(crc: number): number {
  return (((crc >>> 15) | (crc << 17)) + 0xa282ead8) >>> 0;
}
