import type { Sharer } from "./sharer.js";

/** The parts of a line that an access touches, as a mask of 64 bits. A part of a 64-byte line is a byte. */
export class Touch {
  low = 0;
  high = 0;

  constructor(private readonly line: number) {}

  set(firstByte: number, endByte: number): void {
    const bytesInPart = Math.max(1, this.line / 64);
    const [first, end] = [Math.floor(firstByte / bytesInPart), Math.ceil(endByte / bytesInPart)];
    this.low = bitsBelow(end) & ~bitsBelow(first);
    this.high = bitsBelow(end - 32) & ~bitsBelow(first - 32);
  }
}

function bitsBelow(count: number): number {
  if (count <= 0) return 0;
  return count >= 32 ? -1 : ~(-1 << count);
}

/** A core's copy of a line that was invalidated, and the parts that other cores have written since. */
export class Loss {
  private readonly fillsBefore: number;
  private low = 0;
  private high = 0;

  constructor(readonly core: Sharer) {
    this.fillsBefore = core.fills;
  }

  /** Once the core has refilled all of its caches, the line would have left them anyway. */
  get isRecent(): boolean {
    return this.core.fills - this.fillsBefore < this.core.lines;
  }

  noteStore({ low, high }: Touch): void {
    this.low |= low;
    this.high |= high;
  }

  wasWritten({ low, high }: Touch): boolean {
    return ((this.low & low) | (this.high & high)) !== 0;
  }
}
