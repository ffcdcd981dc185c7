import { cutShort } from "../../../../base/bytes/container.js";

/** Unpacks all the chunks. Each is valid until the next is asked for, and so is what it writes. */
export type Decoder = (
  chunks: IterableIterator<Uint8Array>,
  write: (bytes: Uint8Array) => void,
) => void | Promise<void>;

/** Chunks, a byte at a time. */
export class ByteSource {
  private chunk: Uint8Array = new Uint8Array(0);
  private at = 0;

  constructor(private readonly chunks: Iterator<Uint8Array>) {}

  eof(): boolean {
    while (this.at === this.chunk.length) {
      const { done, value } = this.chunks.next();
      if (done) return true;
      [this.chunk, this.at] = [value, 0];
    }
    return false;
  }

  readByte(): number {
    if (this.eof()) throw cutShort();
    return this.chunk[this.at++];
  }

  read(into: Uint8Array, offset: number, length: number): number {
    for (let i = 0; i < length; i++) into[offset + i] = this.readByte();
    return length;
  }

  take(length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    this.read(bytes, 0, length);
    return bytes;
  }
}

/** Bytes, gathered into chunks. */
export class ByteSink {
  private readonly chunk = new Uint8Array(2 ** 17);
  private length = 0;

  constructor(private readonly write: (bytes: Uint8Array) => void) {}

  writeByte(byte: number): void {
    this.chunk[this.length++] = byte;
    if (this.length === this.chunk.length) this.flush();
  }

  flush(): void {
    this.write(this.chunk.subarray(0, this.length));
    this.length = 0;
  }
}
