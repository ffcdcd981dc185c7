/** A stream of bytes whose start can be looked at before it is read. */
export class Chunks implements AsyncIterable<Buffer> {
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

  async *[Symbol.asyncIterator](): AsyncIterator<Buffer> {
    for (let chunk = await this.next(); chunk; chunk = await this.next()) yield chunk;
  }
}
