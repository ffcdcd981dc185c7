import { TEXT_LIMIT } from "../../../../base/limits.js";

enum Wire {
  Varint = 0,
  Fixed64 = 1,
  Bytes = 2,
  Fixed32 = 5,
}

const KEPT_FIELDS = 8;
const LONGEST_VARINT = 10;

/** Protobuf messages, each after its length. It keeps their first few fields, if those are varints. */
export class MessageReader {
  /** By field number: the two halves of its value, or 0; and a bit if the message has it. */
  readonly lows = new Int32Array(KEPT_FIELDS);
  readonly highs = new Int32Array(KEPT_FIELDS);
  present = 0;

  private bytes = Buffer.alloc(0);
  /** Where `bytes` starts in the file, and where in them the next message does. */
  private passed = 0;
  private start: number;
  private last = 0;
  private at = 0;
  private low = 0;
  private high = 0;

  constructor(
    firstAt: number,
    private readonly onFault: (offset: number, reason: string) => never,
  ) {
    this.start = firstAt;
  }

  /** Where the next message starts in the file, and how much of it has come. */
  get offset(): number {
    return this.passed + this.start;
  }

  get left(): number {
    return this.bytes.length - this.start;
  }

  feed(chunk: Buffer): void {
    const used = Math.min(this.start, this.bytes.length);
    this.bytes = Buffer.concat([this.bytes.subarray(used), chunk]);
    this.passed += used;
    this.start -= used;
  }

  /** Reads the next message, if all of it has come. */
  next(): boolean {
    this.last = this.start;
    this.at = this.start;
    if (!this.varint(this.bytes.length)) return false;
    if (this.high !== 0 || this.low >>> 0 > TEXT_LIMIT) this.fail("a message is over 1 MiB long");
    const end = this.at + this.low;
    if (end > this.bytes.length) return false;
    this.present = 0;
    this.lows.fill(0);
    this.highs.fill(0);
    while (this.at < end) if (!this.field(end)) this.fail("a field runs past its message");
    this.start = end;
    return true;
  }

  fail(reason: string): never {
    return this.onFault(this.passed + this.last, reason);
  }

  private field(end: number): boolean {
    if (!this.varint(end)) return false;
    const number = this.low >>> 3;
    const wire = this.low & 7;
    if (wire === Wire.Fixed64 || wire === Wire.Fixed32) this.at += wire === Wire.Fixed64 ? 8 : 4;
    else if (wire !== Wire.Varint && wire !== Wire.Bytes) this.fail("a field is of no known type");
    else if (!this.varint(end)) return false;
    else if (wire === Wire.Bytes) this.at += this.low >>> 0;
    else if (number < KEPT_FIELDS) {
      this.lows[number] = this.low;
      this.highs[number] = this.high;
      this.present |= 1 << number;
    }
    return this.at <= end;
  }

  private varint(end: number): boolean {
    let [low, high] = [0, 0];
    for (let shift = 0; this.at < end; shift += 7) {
      if (shift === 7 * LONGEST_VARINT) this.fail("a number is over 64 bits long");
      const byte = this.bytes[this.at++];
      const bits = byte & 0x7f;
      if (shift < 32) low |= bits << shift;
      if (shift >= 28) high |= shift === 28 ? bits >>> 4 : bits << (shift - 32);
      if (byte >= 0x80) continue;
      this.low = low;
      this.high = high;
      return true;
    }
    return false;
  }
}
