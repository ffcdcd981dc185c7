import { ByteSink, ByteSource, type Decoder } from "./bytes.js";

const LITERALS = 256;
/** Empties the table, in a file that has this flag. */
const CLEAR = 256;
const CAN_CLEAR = 0x80;
const FIRST_WIDTH = 9;
const NO_CODE = -1;

/** The LZW of Unix `compress`. It has no checksum and no end mark. */
export const uncompress: Decoder = (chunks, write) => {
  const source = new ByteSource(chunks);
  const sink = new ByteSink(write);
  const [, , flags] = source.take(3);
  const widest = flags & 0x1f;
  const table = new Table(2 ** widest, flags & CAN_CLEAR ? CLEAR + 1 : LITERALS, sink);
  // Codes come in groups of eight. The rest of a group is padding when their width changes.
  const group = Buffer.alloc(20);
  for (let width = FIRST_WIDTH; !source.eof(); ) {
    let length = 0;
    while (length < width && !source.eof()) group[length++] = source.readByte();
    for (let bit = 0; bit + width <= 8 * length; bit += width) {
      const code = (group.readUInt32LE(bit >> 3) >>> (bit & 7)) & ((1 << width) - 1);
      if (code === CLEAR && flags & CAN_CLEAR) {
        table.clear();
        width = FIRST_WIDTH;
        break;
      }
      table.expand(code);
      if (table.size === 1 << width && width < widest) {
        width++;
        break;
      }
    }
  }
  sink.flush();
};

/** Each code stands for an earlier code's string and one more byte. */
class Table {
  size: number;
  private readonly prefixes: Uint16Array;
  private readonly suffixes: Uint8Array;
  private readonly reversed: Uint8Array;
  private previous = NO_CODE;
  private firstByte = 0;

  constructor(
    private readonly capacity: number,
    private readonly firstFree: number,
    private readonly sink: ByteSink,
  ) {
    this.size = firstFree;
    this.prefixes = new Uint16Array(capacity);
    this.suffixes = new Uint8Array(capacity);
    this.reversed = new Uint8Array(capacity);
  }

  clear(): void {
    this.size = this.firstFree;
    this.previous = NO_CODE;
  }

  expand(code: number): void {
    const { prefixes, suffixes, reversed, previous, sink } = this;
    // The one code that may be used as it is made: the string before, and its own first byte.
    const isNew = code === this.size && previous !== NO_CODE;
    if (code >= this.size && !isNew) throw new Error("a code is used before it is made");
    let length = 0;
    if (isNew) reversed[length++] = this.firstByte;
    let rest = isNew ? previous : code;
    for (; rest >= LITERALS; rest = prefixes[rest]) reversed[length++] = suffixes[rest];
    this.firstByte = rest;
    sink.writeByte(rest);
    while (length > 0) sink.writeByte(reversed[--length]);
    if (previous !== NO_CODE && this.size < this.capacity) {
      prefixes[this.size] = previous;
      suffixes[this.size++] = rest;
    }
    this.previous = code;
  }
}
