import { NONE } from "../../tables/sentinels.js";
import { SetIndex } from "../../tables/set-index.js";
import type { TagArray } from "../../tables/tag-array.js";

/** A run of sets, and how lines are spread over it. */
export class SetRange {
  private readonly index: SetIndex;

  /** A line's number is first taken modulo `span`, and what is left modulo the size. */
  constructor(
    readonly first: number,
    readonly size: number,
    span: number,
    { addressing }: TagArray,
  ) {
    this.index = new SetIndex(Math.max(1, span), addressing);
  }

  /** NONE in a range with no sets. */
  setOf(tag: number, high: number): number {
    return this.size === 0 ? NONE : this.first + (this.index.setOf(tag, high) % this.size);
  }

  equals({ first, size }: SetRange): boolean {
    return size === this.size && (size === 0 || first === this.first);
  }
}

/** Ranges of these sizes, side by side from set 0. */
export function rangesOf(
  sizes: readonly number[],
  spanOf: (size: number) => number,
  array: TagArray,
): SetRange[] {
  let next = 0;
  return sizes.map((size) => {
    next += size;
    return new SetRange(next - size, size, spanOf(size), array);
  });
}
