import type { Store } from "../seams/organisation.js";
import { EMPTY } from "../tables/sentinels.js";
import type { TagArray } from "../tables/tag-array.js";
import type { CacheArray } from "./cache-array.js";

/** The candidates are the ways of one set. */
export class SetArray implements CacheArray {
  set = 0;
  readonly candidates: Int32Array;
  private readonly array: TagArray;

  constructor({ array }: Store) {
    this.array = array;
    this.candidates = new Int32Array(array.ways);
  }

  find(core: number, tag: number, high: number): number {
    this.set = this.array.setOf(tag, high);
    return this.array.slotOf(this.set, tag, high, core);
  }

  gather(): number {
    const { ways, tags } = this.array;
    for (let way = 0; way < ways; way++) {
      this.candidates[way] = this.set * ways + way;
      if (tags[this.candidates[way]] === EMPTY) return way + 1;
    }
    return ways;
  }

  claim(): void {}
}
