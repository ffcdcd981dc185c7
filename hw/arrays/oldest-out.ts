import { Lru } from "../replacement/orders/lru.js";
import type { Organisation } from "../seams/organisation.js";
import { EMPTY } from "../tables/sentinels.js";
import type { TagArray } from "../tables/tag-array.js";
import type { CacheArray } from "./cache-array.js";

/** LRU among the candidates of any array. */
export class OldestOut implements Organisation {
  readonly delay = 0;
  protected readonly recency: Lru;

  constructor(
    protected readonly lines: TagArray,
    protected readonly array: CacheArray,
  ) {
    this.recency = new Lru(lines);
  }

  get set(): number {
    return this.array.set;
  }

  find(core: number, tag: number, high: number): number {
    return this.array.find(core, tag, high);
  }

  hit(slot: number, _core: number): void {
    this.recency.touch(slot);
  }

  victim(core: number, _tag: number, _high: number): number {
    const { array } = this;
    const count = array.gather();
    const hasRoom = this.lines.tags[array.candidates[count - 1]] === EMPTY;
    const index = hasRoom ? count - 1 : this.choose(count, core);
    array.claim(index, core);
    return array.candidates[index];
  }

  fill(slot: number, _core: number): void {
    this.recency.touch(slot);
  }

  /** One of so many candidates, all of them full. */
  protected choose(count: number, _core: number): number {
    const { candidates } = this.array;
    let oldest = 0;
    for (let i = 1; i < count; i++) {
      if (this.recency.isNewer(candidates[oldest], candidates[i])) oldest = i;
    }
    return oldest;
  }
}
