import { mix } from "./random.js";
import { EMPTY, NONE } from "./sentinels.js";

/** A line of one address space in 32 bits, as a table with partial tags has it. */
export function hashOfLine(tag: number, high: number, space: number): number {
  return tag ^ mix(mix(high) + space);
}

/** An entry has four words: the tag, the upper half, and a double of its value and its address space. */
const WORDS = 4;
const SPACES = 64;

/**
 * A whole number below 2^47 for each line, in 16 bytes that lie side by side, so that a lookup misses
 * the host's cache once. It forgets the dead ones whenever it is half full.
 */
export class LineMap {
  private words = new Int32Array(1024 * WORDS);
  private doubles = new Float64Array(this.words.buffer);
  private count = 0;

  constructor(private readonly isLive: (value: number, tag: number, high: number) => boolean) {}

  /** NONE for a line that it lacks. A dead one may still be there. */
  get(tag: number, high: number, space: number): number {
    const at = this.placeOf(tag, high, space);
    return this.words[at] === EMPTY ? NONE : (this.doubles[(at >> 1) + 1] - space) / SPACES;
  }

  set(tag: number, high: number, space: number, value: number): void {
    if (2 * WORDS * this.count >= this.words.length) this.rebuild();
    const at = this.placeOf(tag, high, space);
    if (this.words[at] === EMPTY) this.count++;
    this.words[at] = tag;
    this.words[at + 1] = high;
    this.doubles[(at >> 1) + 1] = value * SPACES + space;
  }

  private placeOf(tag: number, high: number, space: number): number {
    const { words, doubles } = this;
    const mask = words.length - 1;
    let at = (mix(hashOfLine(tag, high, space)) << 2) & mask;
    while (
      words[at] !== EMPTY &&
      (words[at] !== tag ||
        words[at + 1] !== high ||
        (doubles[(at >> 1) + 1] & (SPACES - 1)) !== space)
    ) {
      at = (at + WORDS) & mask;
    }
    return at;
  }

  private rebuild(): void {
    const { words, doubles } = this;
    const valueAt = (at: number): number => Math.floor(doubles[(at >> 1) + 1] / SPACES);
    let live = 0;
    for (let at = 0; at < words.length; at += WORDS) {
      if (words[at] !== EMPTY && this.isLive(valueAt(at), words[at], words[at + 1])) live++;
      else words[at] = EMPTY;
    }
    this.words = new Int32Array(words.length * (3 * WORDS * live > words.length ? 2 : 1));
    this.doubles = new Float64Array(this.words.buffer);
    this.count = 0;
    for (let at = 0; at < words.length; at += WORDS) {
      if (words[at] === EMPTY) continue;
      this.set(words[at], words[at + 1], doubles[(at >> 1) + 1] & (SPACES - 1), valueAt(at));
    }
  }
}
