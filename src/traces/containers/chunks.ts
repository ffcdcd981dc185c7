import { Readable } from "node:stream";

/** Bytes whose start can be looked at first. A chunk is valid until the next one is asked for. */
export class Chunks {
  private readonly source: AsyncIterator<Buffer>;
  private peeked: Buffer | undefined;

  constructor(source: AsyncIterable<Buffer>) {
    this.source = source[Symbol.asyncIterator]();
  }

  /** The first `length` bytes, or all there are. */
  async peek(length: number): Promise<Buffer> {
    let head = this.peeked ?? Buffer.alloc(0);
    while (head.length < length) {
      const { done, value } = await this.source.next();
      if (done) break;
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

  /** The rest, for a reader that holds on to chunks. */
  toStream(): Readable {
    return Readable.from(this.copies(), { objectMode: false });
  }

  private async *copies(): AsyncIterable<Buffer> {
    for (let chunk = await this.next(); chunk; chunk = await this.next()) yield Buffer.from(chunk);
  }
}
