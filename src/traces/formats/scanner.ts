import { InputError, quote } from "../../errors.js";
import { lineTooLong, TEXT_LIMIT } from "../../limits.js";

export enum Char {
  Tab = 9,
  Newline = 10,
  Return = 13,
  Space = 32,
  Hash = 35,
  Comma = 44,
  Minus = 45,
  Zero = 48,
  LowerX = 120,
}

/** Or-ing a letter with this gives its lower case. */
export const LOWER_CASE = 0x20;

const NOT_A_DIGIT = 255;
const DIGITS = Uint8Array.from({ length: 256 }, (_, byte) => {
  const digit = Number.parseInt(String.fromCharCode(byte), 16);
  return Number.isNaN(digit) ? NOT_A_DIGIT : digit;
});

/** By two bytes: the value of a pair of hexadecimal digits, or -1. */
const PAIRS = new Int16Array(2 ** 16).fill(-1);
for (const first of Buffer.from("0123456789abcdefABCDEF")) {
  for (const second of Buffer.from("0123456789abcdefABCDEF")) {
    PAIRS[first | (second << 8)] = DIGITS[first] * 16 + DIGITS[second];
  }
}

/** `hexAt` reads eight bytes at a time, and so past the last newline. */
const SLACK = 8;

const NEWLINE = Buffer.from("\n");
const BYTE_ORDER_MARK = Buffer.from("\ufeff");

/**
 * Reads the fields of a text trace straight from its bytes. It sees whole lines only, so a
 * newline stops every loop and none needs a bounds check.
 */
export class Scanner {
  /** The two halves of the last 64-bit number read. */
  low = 0;
  high = 0;

  /** One buffer for the whole file: fresh memory costs more than the copy. */
  bytes: Buffer = Buffer.alloc(0);
  private view = new DataView(this.bytes.buffer);
  at = 0;
  /** Where the last whole line ends, and where the bytes do. */
  end = 0;
  private filled = 0;
  /** Lines before the present one. */
  lines = 0;

  /** The layout is what a line should look like, for messages. */
  constructor(
    private readonly label: string,
    private readonly layout: string,
  ) {}

  /** The end of the file stands for a newline, which the last line may lack. */
  feed(chunk: Buffer = NEWLINE): void {
    const rest = this.bytes.subarray(this.end, this.filled);
    this.filled = rest.length + chunk.length;
    if (this.filled + SLACK > this.bytes.length) {
      this.bytes = Buffer.alloc(Math.ceil(1.25 * this.filled) + SLACK);
      this.view = new DataView(this.bytes.buffer);
    }
    this.bytes.set(rest);
    this.bytes.set(chunk, rest.length);
    const text = this.bytes.subarray(0, this.filled);
    endLinesAtLoneReturns(text);
    const firstNewline = text.indexOf(Char.Newline);
    if ((firstNewline < 0 ? text.length : firstNewline) > TEXT_LIMIT) {
      throw lineTooLong(this.place);
    }
    this.end = text.lastIndexOf(Char.Newline) + 1;
    const isMarked = this.lines === 0 && text.subarray(0, 3).equals(BYTE_ORDER_MARK);
    this.at = isMarked ? BYTE_ORDER_MARK.length : 0;
  }

  /** Goes to the first field of the next line that is neither blank nor a `#` comment. */
  nextLine(): boolean {
    while (this.at < this.end) {
      const first = this.skipBlanks();
      if (first !== Char.Newline && first !== Char.Hash) return true;
      this.skipLine();
    }
    return false;
  }

  /** Passes over the rest of the line. */
  skipLine(): void {
    const { bytes } = this;
    let { at } = this;
    while (bytes[at] !== Char.Newline) at++;
    this.at = at + 1;
    this.lines++;
  }

  /** Like `skipLine`, where only a comment may follow. */
  endLine(): void {
    if (!this.atLineEnd()) this.fail("it has a field too many");
    this.skipLine();
  }

  atLineEnd(): boolean {
    const next = this.skipBlanks();
    return next === Char.Newline || next === Char.Hash;
  }

  /** Gives the byte that it stops at. */
  skipBlanks(): number {
    const { bytes } = this;
    let byte = bytes[this.at];
    while (byte <= Char.Space && isBlank(byte)) byte = bytes[++this.at];
    return byte;
  }

  take(): number {
    return this.bytes[this.at++];
  }

  /** Takes the next byte if it is this one. */
  accept(byte: number): boolean {
    if (this.bytes[this.at] !== byte) return false;
    this.at++;
    return true;
  }

  /** Whether white space comes next. */
  atFieldEnd(): boolean {
    const byte = this.bytes[this.at];
    return byte === Char.Newline || isBlank(byte);
  }

  /** Reads a hexadecimal number, with or without `0x`, into `low` and `high`. */
  hex(): boolean {
    const { bytes } = this;
    let start = this.atHexPrefix() ? this.at + 2 : this.at;
    while (bytes[start] === Char.Zero && DIGITS[bytes[start + 1]] < 16) start++;
    const stop = this.hexAt(start);
    if (stop >= 0) this.at = stop;
    return stop >= 0;
  }

  /** Reads 1 to 16 hexadecimal digits into `low` and `high`. Gives where they stop, or -1. */
  hexAt(start: number): number {
    const { bytes, view } = this;
    const first = fourDigits(view.getInt32(start, true));
    const second = fourDigits(view.getInt32(start + 4, true));
    let at = start;
    let low = 0;
    let high = 0;
    if (first >= 0) {
      low = second >= 0 ? (first << 16) | second : first;
      at += second >= 0 ? 8 : 4;
    }
    if (bytes[at] >= Char.Zero) {
      for (let digit = DIGITS[bytes[at]]; digit < 16; digit = DIGITS[bytes[++at]]) {
        high = (high << 4) | (low >>> 28);
        low = (low << 4) | digit;
      }
    }
    this.low = low;
    this.high = high;
    return at > start && at <= start + 16 ? at : -1;
  }

  /** Reads a decimal count, or gives -1. */
  decimal(): number {
    const { bytes, at: start } = this;
    let at = start;
    let value = 0;
    for (let digit = DIGITS[bytes[at]]; digit < 10; digit = DIGITS[bytes[++at]]) {
      value = value * 10 + digit;
    }
    this.at = at;
    return at > start ? value : -1;
  }

  /** Reads a number as C does with base 0, into `low` and `high`. A negative one wraps. */
  integer(): boolean {
    const negative = this.accept(Char.Minus);
    const radix = this.bytes[this.at] === Char.Zero ? 8 : 10;
    if (!(this.atHexPrefix() ? this.hex() : this.digits(radix))) return false;
    if (negative) {
      this.high = (~this.high + (this.low === 0 ? 1 : 0)) | 0;
      this.low = -this.low | 0;
    }
    return true;
  }

  fail(reason: string): never {
    const { bytes, at } = this;
    const start = at === 0 ? 0 : bytes.lastIndexOf(Char.Newline, at - 1) + 1;
    const line = bytes.toString("utf8", start, bytes.indexOf(Char.Newline, at)).trim();
    throw new InputError(`${this.place}: cannot read ${quote(line)}: ${reason}. ${this.layout}`);
  }

  private get place(): string {
    return `${this.label}, line ${this.lines + 1}`;
  }

  private atHexPrefix(): boolean {
    const { bytes, at } = this;
    return bytes[at] === Char.Zero && (bytes[at + 1] | LOWER_CASE) === Char.LowerX;
  }

  private digits(radix: number): boolean {
    const { bytes, at: start } = this;
    let at = start;
    let low = 0;
    let high = 0;
    for (let digit = DIGITS[bytes[at]]; digit < radix; digit = DIGITS[bytes[++at]]) {
      low = low * radix + digit;
      const carry = Math.floor(low / 2 ** 32);
      low -= carry * 2 ** 32;
      high = high * radix + carry;
    }
    this.at = at;
    this.low = low | 0;
    this.high = high | 0;
    return at > start && high < 2 ** 32;
  }
}

/** Otherwise a file with such line ends would read as one record and a long comment. */
function endLinesAtLoneReturns(text: Buffer): void {
  for (let at = text.indexOf(Char.Return); at >= 0 && at < text.length - 1; at++) {
    if (text[at] === Char.Return && text[at + 1] !== Char.Newline) text[at] = Char.Newline;
  }
}

export function isBlank(byte: number): boolean {
  return byte === Char.Space || byte === Char.Tab || byte === Char.Return;
}

/** The value of four bytes that are all hexadecimal digits; otherwise negative. */
function fourDigits(word: number): number {
  return (PAIRS[word & 0xffff] << 8) | PAIRS[word >>> 16];
}
