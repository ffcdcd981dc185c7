import { LineNumbers } from "./line-numbers.js";
import type { Profiler } from "./profiler.js";
import { widenedCounts } from "./widened.js";

const PRIVATE_SHARE = 0.9;

/** Finds the lines of which no thread makes nine tenths of the references. */
export class SharingCensus implements Pick<Profiler, "add"> {
  private readonly lines = new LineNumbers();
  private readonly copies = new LineNumbers();
  private ofCopy = new Float64Array(256);
  /** For each line, side by side: its references, and the most that one thread made. */
  private ofLine = new Float64Array(256);

  add(thread: number, tag: number, high: number): void {
    const at = 2 * this.lines.numberOf(tag, high, 0);
    const copy = this.copies.numberOf(tag, high, thread);
    if (at >= this.ofLine.length) this.ofLine = widenedCounts(this.ofLine, at + 1);
    if (copy >= this.ofCopy.length) this.ofCopy = widenedCounts(this.ofCopy, copy);
    this.ofLine[at]++;
    this.ofLine[at + 1] = Math.max(this.ofLine[at + 1], ++this.ofCopy[copy]);
  }

  /** By the numbers that any profiler gives to the lines of the same references. */
  sharedLines(): Uint8Array {
    const { ofLine } = this;
    return new Uint8Array(this.lines.count).map((_, line) =>
      ofLine[2 * line + 1] < PRIVATE_SHARE * ofLine[2 * line] ? 1 : 0,
    );
  }
}
