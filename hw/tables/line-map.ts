import { EMPTY, NONE } from "../cache/sentinels.js";
import { mix } from "../random.js";

/** A line of one address space in 32 bits, as a table with partial tags has it. */
export function hashOfLine(tag: number, high: number, space: number): number {
  return tag ^ mix(mix(high) + space);
}

/** A number for each line, in 17 bytes an entry. It forgets the dead ones whenever it is half full. */
export class LineMap {
  private tags = new Int32Array(1024);
  private highs = new Int32Array(this.tags.length);
  private spaces = new Uint8Array(this.tags.length);
  private values = new Float64Array(this.tags.length);
  private count = 0;

  constructor(private readonly isLive: (value: number, tag: number, high: number) => boolean) {}

  /** NONE for a line that it lacks. A dead one may still be there. */
  get(tag: number, high: number, space: number): number {
    const at = this.placeOf(tag, high, space);
    return this.tags[at] === EMPTY ? NONE : this.values[at];
  }

  set(tag: number, high: number, space: number, value: number): void {
    if (2 * this.count >= this.tags.length) this.rebuild();
    const at = this.placeOf(tag, high, space);
    if (this.tags[at] === EMPTY) this.count++;
    this.tags[at] = tag;
    this.highs[at] = high;
    this.spaces[at] = space;
    this.values[at] = value;
  }

  private placeOf(tag: number, high: number, space: number): number {
    const { tags, highs, spaces } = this;
    const mask = tags.length - 1;
    let at = mix(hashOfLine(tag, high, space)) & mask;
    while (tags[at] !== EMPTY && (tags[at] !== tag || highs[at] !== high || spaces[at] !== space)) {
      at = (at + 1) & mask;
    }
    return at;
  }

  private rebuild(): void {
    const { tags, highs, spaces, values } = this;
    let live = 0;
    for (let at = 0; at < tags.length; at++) {
      if (tags[at] !== EMPTY && this.isLive(values[at], tags[at], highs[at])) live++;
      else tags[at] = EMPTY;
    }
    const length = tags.length * (3 * live > tags.length ? 2 : 1);
    this.tags = new Int32Array(length);
    this.highs = new Int32Array(length);
    this.spaces = new Uint8Array(length);
    this.values = new Float64Array(length);
    this.count = 0;
    for (let at = 0; at < tags.length; at++) {
      if (tags[at] !== EMPTY) this.set(tags[at], highs[at], spaces[at], values[at]);
    }
  }
}
