import type { Store } from "../seams/organisation.js";
import { hashOfLine } from "../tables/line-map.js";
import { mix } from "../tables/random.js";
import { EMPTY, NONE } from "../tables/sentinels.js";
import type { TagArray } from "../tables/tag-array.js";
import type { CacheArray } from "./cache-array.js";

export function candidateCount(ways: number, depth: number): number {
  return depth === 0 ? 0 : ways * (ways - 1) ** (depth - 1) + candidateCount(ways, depth - 1);
}

/**
 * Sanchez and Kozyrakis's zcache. Each way has its own hash, so a line has one position in each.
 * The lines there are candidates, and so are those in the positions that they could move to.
 */
export class ZCache implements CacheArray {
  readonly set = NONE;
  readonly candidates: Int32Array;
  private readonly array: TagArray;
  private readonly ways: number;
  private readonly depth: number;
  private readonly rows: number;
  private readonly seeds: Int32Array;
  private readonly slotAt: Int32Array;
  /** Per candidate: where it is, and the candidate that would move there. */
  private readonly positions: Int32Array;
  private readonly parents: Int32Array;
  /** Per position: whether this walk has been there. A path must not cross itself. */
  private readonly isWalked: Uint8Array;
  private readonly migrations: Float64Array;
  private key = 0;
  private count = 0;

  constructor(cache: Store) {
    const { array, random } = cache;
    const { ways, depth } = cache.machine.zcache;
    this.array = array;
    this.ways = ways;
    this.depth = depth;
    this.rows = array.tags.length / ways;
    this.seeds = new Int32Array(ways).map(() => random.below(2 ** 32));
    this.slotAt = new Int32Array(array.tags.length).map((_, position) => position);
    this.candidates = new Int32Array(Math.min(array.tags.length, candidateCount(ways, depth)));
    this.positions = new Int32Array(this.candidates.length);
    this.parents = new Int32Array(this.candidates.length);
    this.isWalked = new Uint8Array(array.tags.length);
    this.migrations = cache.tally("migrations");
  }

  find(core: number, tag: number, high: number): number {
    this.key = this.keyOf(core, tag, high);
    for (let way = 0; way < this.ways; way++) {
      const slot = this.slotAt[this.positionOf(this.key, way)];
      if (this.array.holds(slot, tag, high, core)) return slot;
    }
    return NONE;
  }

  gather(): number {
    const { tags, highs, owners } = this.array;
    this.count = 0;
    let isOpen = this.expand(this.key, NONE);
    for (let level = 1, next = 0; level < this.depth; level++) {
      for (const end = this.count; isOpen && next < end; next++) {
        const slot = this.candidates[next];
        isOpen = this.expand(this.keyOf(owners[slot], tags[slot], highs[slot]), next);
      }
    }
    for (let i = 0; i < this.count; i++) this.isWalked[this.positions[i]] = 0;
    return this.count;
  }

  claim(index: number, core: number): void {
    const { slotAt, positions, parents, candidates } = this;
    let at = index;
    for (; parents[at] !== NONE; at = parents[at]) {
      slotAt[positions[at]] = candidates[parents[at]];
      this.migrations[core]++;
    }
    slotAt[positions[at]] = candidates[index];
  }

  /** Adds a line's positions, and says false once one of them is empty. */
  private expand(key: number, parent: number): boolean {
    for (let way = 0; way < this.ways; way++) {
      const position = this.positionOf(key, way);
      if (this.isWalked[position] === 1) continue;
      const slot = this.slotAt[position];
      this.isWalked[position] = 1;
      this.positions[this.count] = position;
      this.parents[this.count] = parent;
      this.candidates[this.count++] = slot;
      if (this.array.tags[slot] === EMPTY) return false;
    }
    return true;
  }

  /** Copies of one program must not want the same positions. */
  private keyOf(core: number, tag: number, high: number): number {
    return hashOfLine(tag, high, this.array.spaces[core]);
  }

  private positionOf(key: number, way: number): number {
    return way * this.rows + ((mix(key ^ this.seeds[way]) >>> 1) % this.rows);
  }
}
