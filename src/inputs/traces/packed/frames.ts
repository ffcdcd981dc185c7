// The outside of a packed trace: a mark, a version, and numbered frames. docs/traces.md has the layout.

import { gunzipSync, gzipSync } from "node:zlib";
import { InputError, messageOf } from "../../../base/errors.js";
import { parsedJson } from "../../../base/text/json.js";
import { MOST_FRAME_BYTES } from "./blocks.js";

/** What tells one kind of file of frames from another. */
export interface FrameLayout {
  /** Eight bytes. As in PNG, they show a transfer that took the file for text. */
  readonly magic: Buffer;
  readonly version: number;
  readonly noun: string;
  /** What to do about a damaged one. */
  readonly advice: string;
}

/** Version 1 differs only in that it has no branches. */
export const PACKED: FrameLayout = {
  magic: Buffer.from("\x89WKT\r\n\x1a\n", "latin1"),
  version: 2,
  noun: "packed trace",
  advice: "Copy or convert it again, or keep what comes before with convert --salvage",
};

export const PREAMBLE_BYTES = PACKED.magic.length + 4;

export enum FrameType {
  Header = 0,
  Records = 1,
  Notes = 2,
  End = 3,
}

export interface Frame {
  readonly type: number;
  readonly body: Buffer;
}

export function word(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value % 2 ** 32);
  return bytes;
}

export class FrameWriter {
  private count = 0;
  private lastNotes = "[]";

  constructor(private readonly layout = PACKED) {}

  /** A frame of records, after one of the notes so far if those have changed. */
  records(notes: Iterable<string>, ...body: Uint8Array[]): Buffer {
    const list = JSON.stringify([...notes].sort());
    const news = list === this.lastNotes ? [] : [this.frame(FrameType.Notes, Buffer.from(list))];
    this.lastNotes = list;
    return Buffer.concat([...news, this.frame(FrameType.Records, ...body)]);
  }

  /** Gzip brings the checksum. The number shows a frame that was lost or moved. */
  frame(type: FrameType, ...body: Uint8Array[]): Buffer {
    const preamble = this.count === 0 ? [this.layout.magic, word(this.layout.version)] : [];
    const packed = gzipSync(Buffer.concat([word(this.count++), Buffer.of(type), ...body]));
    return Buffer.concat([...preamble, word(packed.length), packed]);
  }
}

export class FrameReader {
  /** Known once the first frame has come. */
  version = 0;

  private pending = Buffer.alloc(0);
  /** Where `pending` starts in the file, and where the frame given last did. */
  private offset = 0;
  private lastOffset = 0;
  private count = 0;

  constructor(
    private readonly label: string,
    private readonly layout = PACKED,
  ) {}

  get isEmpty(): boolean {
    return this.pending.length === 0;
  }

  feed(chunk: Buffer): void {
    this.pending = Buffer.concat([this.pending, chunk]);
  }

  /** The next frame, checked, if all of it has come. */
  next(): Frame | undefined {
    if (this.offset === 0 && !this.readPreamble()) return undefined;
    this.lastOffset = this.offset;
    if (this.pending.length < 4) return undefined;
    const length = this.pending.readUInt32LE();
    if (length > MOST_FRAME_BYTES) this.fail("a frame is longer than any that waykeeper writes");
    if (this.pending.length < 4 + length) return undefined;
    const plain = this.unpack(this.take(4 + length).subarray(4));
    if (plain.length < 5 || !word(this.count++).equals(plain.subarray(0, 4))) {
      this.fail("a frame is out of order");
    }
    return { type: plain[4], body: plain.subarray(5) };
  }

  fail(reason: string): never {
    throw new InputError(
      `${this.label}, byte ${this.lastOffset}: the ${this.layout.noun} is cut short or damaged: ${reason}. ${this.layout.advice}`,
    );
  }

  private readPreamble(): boolean {
    if (this.pending.length < PREAMBLE_BYTES) return false;
    const { magic, version, noun } = this.layout;
    const preamble = this.take(PREAMBLE_BYTES);
    if (!preamble.subarray(0, magic.length).equals(magic)) this.fail("it does not start as one");
    this.version = preamble.readUInt32LE(magic.length);
    if (this.version >= 1 && this.version <= version) return true;
    throw new InputError(
      `${this.label}, byte ${magic.length}: the ${noun} has version ${this.version}, but this ` +
        `waykeeper reads ${version > 1 ? `versions 1 to ${version}` : "version 1"}. Upgrade waykeeper`,
    );
  }

  private take(length: number): Buffer {
    const bytes = this.pending.subarray(0, length);
    this.pending = this.pending.subarray(length);
    this.offset += length;
    return bytes;
  }

  private unpack(packed: Buffer): Buffer {
    try {
      return gunzipSync(packed, { maxOutputLength: MOST_FRAME_BYTES, chunkSize: 2 ** 19 });
    } catch (cause) {
      this.fail(`a frame fails its checksum (${messageOf(cause)})`);
    }
  }
}

export function jsonIn(frame: Frame | undefined): unknown {
  return frame && parsedJson(frame.body.toString());
}
