import type { Replacement } from "../../seams/replacement.js";
import { EMPTY } from "../../tables/sentinels.js";
import type { TagArray, WayList } from "../../tables/tag-array.js";

/** Where lines go in a stack. Position 1 is evicted next, and the highest is the most recent. */
export interface Placement {
  inserted(owner: number, height: number, set: number): number;
  /** A line never sinks on a hit. */
  promoted(position: number, owner: number): number;
}

/** An order of each set's lines, in which a fill or a hit need not go to the top. */
export class PriorityStack implements Replacement {
  /** The first so many ways are in use. Lines in the others hold no position. */
  height: number;
  /** Each set's ways from the top down. An empty way counts as lowest, wherever it is. */
  private readonly order: Uint8Array;
  private readonly isCandidate: Uint8Array;

  constructor(
    private readonly array: TagArray,
    private readonly placement: Placement,
  ) {
    this.height = array.ways;
    this.order = new Uint8Array(array.tags.length).map((_, slot) => slot % array.ways);
    this.isCandidate = new Uint8Array(array.ways);
  }

  hit(set: number, way: number): void {
    const { order, array, height } = this;
    const top = set * array.ways;
    let position = height;
    for (let at = top; order[at] !== way; at++) if (this.holdsPosition(top, order[at])) position--;
    const promoted = this.placement.promoted(position, array.owners[top + way]);
    if (promoted > position) this.move(top, way, promoted);
  }

  fill(set: number, way: number): void {
    const top = set * this.array.ways;
    this.move(top, way, this.placement.inserted(this.array.owners[top + way], this.height, set));
  }

  victim(set: number, { ways, length }: WayList): number {
    const { order, isCandidate } = this;
    for (let i = 0; i < length; i++) isCandidate[ways[i]] = 1;
    let at = (set + 1) * this.array.ways - 1;
    while (isCandidate[order[at]] === 0) at--;
    for (let i = 0; i < length; i++) isCandidate[ways[i]] = 0;
    return order[at];
  }

  private move(top: number, way: number, position: number): void {
    const { order } = this;
    const bottom = top + this.array.ways - 1;
    let at = top;
    while (order[at] !== way) at++;
    for (; at < bottom; at++) order[at] = order[at + 1];
    let to = top;
    for (let above = this.height - position; above > 0 && to < bottom; to++) {
      if (this.holdsPosition(top, order[to])) above--;
    }
    for (; at > to; at--) order[at] = order[at - 1];
    order[to] = way;
  }

  private holdsPosition(top: number, way: number): boolean {
    return way < this.height && this.array.tags[top + way] !== EMPTY;
  }
}
