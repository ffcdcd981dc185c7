import { InputError, quote } from "../../../base/errors.js";
import { lineTooLong, MOST_TITLE_LINES, TEXT_LIMIT } from "../../../base/limits.js";
import { Char, LOWER_CASE } from "./characters.js";
import { isTitle, type Syntax } from "./head.js";

export { Char, LOWER_CASE };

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

/** Digits are read many at a time, and so past the last newline. */
const SLACK = 32;

const NEWLINE = Buffer.from("\n");
const BYTE_ORDER_MARK = Buffer.from("\ufeff");

/** By byte: whether a line that starts with it needs a second look. */
const UNUSUAL = new Uint8Array(256);
for (const byte of Buffer.from("\n\x1a#%/;\xef", "latin1")) UNUSUAL[byte] = 1;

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
  /** How many more lines may be a title. None, once a record has come. */
  titlesLeft = MOST_TITLE_LINES;
  hasEnded = false;
  /** What parts the cells of a table. It is then no blank, and starts no comment. */
  separator = -1;

  constructor(
    private readonly label: string,
    private readonly syntax: Syntax,
    private readonly allocate: (bytes: number) => Buffer = Buffer.alloc,
  ) {}

  /** The end of the file stands for a newline, which the last line may lack. */
  feed(chunk: Buffer = NEWLINE): void {
    const rest = Buffer.from(this.bytes.subarray(this.end, this.filled));
    this.hasEnded = chunk === NEWLINE;
    this.filled = rest.length + chunk.length;
    if (this.filled + SLACK > this.bytes.length) {
      this.bytes = this.allocate(2 * this.filled + SLACK);
      this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset);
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
    this.at = 0;
  }

  /** Goes to the first field of the next line that is not blank, a comment or a title. */
  nextLine(): boolean {
    while (this.at < this.end) {
      if (UNUSUAL[this.skipBlanks()] === 0 && this.titlesLeft === 0) return true;
      if (this.holdsRecord()) return true;
      this.skipLine();
    }
    return false;
  }

  private holdsRecord(): boolean {
    // Files that were joined have a byte-order mark where each began.
    while (BYTE_ORDER_MARK.every((byte, i) => this.bytes[this.at + i] === byte)) {
      this.at += BYTE_ORDER_MARK.length;
    }
    if (this.syntax.isMarked && this.takesMark()) return true;
    if (this.atLineEnd() || this.bytes[this.at] === Char.Percent) return false;
    const isProse = this.titlesLeft > 0 && isTitle(this.line(), this.syntax);
    this.titlesLeft = isProse ? this.titlesLeft - 1 : 0;
    return !isProse;
  }

  private takesMark(): boolean {
    if (this.skipBlanks() !== Char.Hash) return false;
    let at = this.at + 1;
    while (isBlank(this.bytes[at])) at++;
    if (at === this.at + 1 || DIGITS[this.bytes[at]] >= 10) return false;
    this.at = at;
    return true;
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
    if (next === Char.Newline || next === Char.Hash) return true;
    const isDouble = next === Char.Slash && this.bytes[this.at + 1] === Char.Slash;
    return (
      isDouble || next === Char.Substitute || (next === Char.Semicolon && next !== this.separator)
    );
  }

  /** Gives the byte that it stops at. */
  skipBlanks(): number {
    const { bytes } = this;
    let byte = bytes[this.at];
    while (byte <= Char.Space && isBlank(byte) && byte !== this.separator) byte = bytes[++this.at];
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

  /** Takes the next letters, in either case. Compare what it gives with `wordCode`. */
  word(): number {
    const { bytes } = this;
    let code = 0;
    for (let at = this.at; ; at++) {
      const letter = bytes[at] | LOWER_CASE;
      this.at = at;
      if (letter < Char.LowerA || letter > Char.LowerZ) return code;
      code = withLetter(code, letter);
    }
  }

  /** Takes the line up to and with this byte, if it has it. */
  skipPast(byte: number): boolean {
    let { at } = this;
    while (this.bytes[at] !== byte && this.bytes[at] !== Char.Newline) at++;
    this.at = at;
    return this.accept(byte);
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
  private hexAt(start: number): number {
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

  /** Reads a number, decimal or after `0x`, into `low` and `high`. A negative one wraps. */
  integer(radixAfterZero = 10): boolean {
    const negative = this.accept(Char.Minus);
    const radix = this.bytes[this.at] === Char.Zero ? radixAfterZero : 10;
    if (!(this.atHexPrefix() ? this.hex() : this.digits(radix))) return false;
    if (negative) {
      this.high = (~this.high + (this.low === 0 ? 1 : 0)) | 0;
      this.low = -this.low | 0;
    }
    return true;
  }

  /** The present line, trimmed. */
  line(): string {
    const { bytes, at } = this;
    const start = at === 0 ? 0 : bytes.lastIndexOf(Char.Newline, at - 1) + 1;
    return bytes.toString("utf8", start, bytes.indexOf(Char.Newline, at)).trim();
  }

  fail(reason: string): never {
    const advice = this.hasEnded
      ? ". If the file is cut short, convert --salvage keeps the rest"
      : "";
    const cause = this.line().includes("\u00a0") ? "it has a no-break space (U+00A0)" : reason;
    throw new InputError(
      `${this.place}: cannot read ${quote(this.line())}: ${cause}. ${this.syntax.layout}${advice}`,
    );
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

/** Spares a parser making strings. */
export function wordCode(lowerCase: string): number {
  return Buffer.from(lowerCase).reduce(withLetter, 0);
}

function withLetter(code: number, letter: number): number {
  return (Math.imul(code, 31) + letter) | 0;
}

export function isBlank(byte: number): boolean {
  return byte === Char.Space || byte === Char.Tab || byte === Char.Return;
}

/** The value of four bytes that are all hexadecimal digits; otherwise negative. */
function fourDigits(word: number): number {
  return (PAIRS[word & 0xffff] << 8) | PAIRS[word >>> 16];
}
