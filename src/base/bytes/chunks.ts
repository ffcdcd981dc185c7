import { Readable } from "node:stream";
import { cutShort } from "./container.js";
import { PAUSE } from "./pauses.js";

/** Bytes whose start can be looked at first. A chunk is valid until the next one is asked for. */
export class Chunks {
  private readonly source: AsyncIterator<Buffer>;
  private peeked: Buffer | undefined;

  constructor(source: AsyncIterable<Buffer>) {
    this.source = source[Symbol.asyncIterator]();
  }

  /** The first `length` bytes, or all there are so far. */
  async peek(length: number): Promise<Buffer> {
    let head = this.peeked ?? Buffer.alloc(0);
    // It may be part of a chunk that the next one overwrites.
    if (head.length < length) head = Buffer.from(head);
    while (head.length < length) {
      const { done, value } = await this.source.next();
      if (done || value === PAUSE) break;
      head = Buffer.concat([head, value]);
    }
    this.peeked = head;
    return head.subarray(0, length);
  }

  async next(): Promise<Buffer | undefined> {
    const { peeked } = this;
    this.peeked = undefined;
    return peeked ?? (await this.source.next()).value;
  }

  /** Puts back the unused end of the last chunk. */
  unread(rest: Buffer): void {
    if (rest.length > 0) this.peeked = rest;
  }

  /** The next `length` bytes, in as many chunks as it takes. */
  async *span(length: number): AsyncGenerator<Buffer> {
    for (let left = length; left > 0; ) {
      const chunk = await this.next();
      if (!chunk) throw cutShort();
      this.unread(chunk.subarray(left));
      const part = chunk.subarray(0, left);
      left -= part.length;
      yield part;
    }
  }

  /** A copy of the next `length` bytes. */
  async take(length: number): Promise<Buffer> {
    const parts: Buffer[] = [];
    for await (const part of this.span(length)) parts.push(Buffer.from(part));
    return Buffer.concat(parts);
  }

  async drain(): Promise<void> {
    while (await this.next());
  }

  /** The rest, for a reader that holds on to chunks. */
  toStream(): Readable {
    return Readable.from(this.copies(), { objectMode: false });
  }

  private async *copies(): AsyncIterable<Buffer> {
    for (let chunk = await this.next(); chunk; chunk = await this.next()) yield Buffer.from(chunk);
  }
}
