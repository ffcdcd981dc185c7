import { type CacheDescription, setCount } from "../contract/description.js";
import { EMPTY, NONE } from "./sentinels.js";

export interface Geometry {
  readonly sets: number;
  readonly ways: number;
}

/** Some ways of one set, in rising order. It is refilled in place to spare an allocation. */
export class WayList {
  readonly ways: Uint16Array;
  length = 0;

  constructor(capacity: number) {
    this.ways = new Uint16Array(capacity);
  }

  static of(ways: readonly number[]): WayList {
    const list = new WayList(ways.length);
    for (const way of ways) list.add(way);
    return list;
  }

  static first(count: number): WayList {
    return WayList.of(Array.from({ length: count }, (_, way) => way));
  }

  add(way: number): void {
    this.ways[this.length++] = way;
  }
}

/**
 * Which line is where, in flat arrays indexed by slot (`set * ways + way`).
 *
 * A line is two 32-bit integers, since a JavaScript number cannot hold a 64-bit address: `high`
 * is the address's upper half, and `tag` its lower half with the offset bits set.
 */
export class TagArray implements Geometry {
  readonly sets: number;
  readonly ways: number;
  readonly tags: Int32Array;
  readonly highs: Int32Array;
  /** The core whose address space the line belongs to. */
  readonly owners: Uint8Array;
  readonly dirty: Uint8Array;
  /** When the line's fill arrives: a hit before then waits for it. */
  readonly readyAt: Float64Array;

  private emptySlots: number;
  private readonly lineBits: number;
  private readonly setMask: number;
  /** What bits 32 and 48 of an address add to its set number. */
  private readonly bit32: number;
  private readonly bit48: number;

  constructor(cache: CacheDescription, line: number) {
    this.sets = setCount(cache, line);
    this.ways = cache.ways;
    const slots = this.sets * this.ways;
    this.emptySlots = slots;
    this.tags = new Int32Array(slots);
    this.highs = new Int32Array(slots);
    this.owners = new Uint8Array(slots);
    this.dirty = new Uint8Array(slots);
    this.readyAt = new Float64Array(slots);
    this.lineBits = 31 - Math.clz32(line);
    this.setMask = (this.sets & (this.sets - 1)) === 0 ? this.sets - 1 : NONE;
    this.bit32 = (2 ** 32 / line) % this.sets;
    this.bit48 = (2 ** 48 / line) % this.sets;
  }

  /** The 64-bit line address modulo the set count. */
  setOf(tag: number, high: number): number {
    const low = tag >>> this.lineBits;
    if (this.setMask !== NONE) return low & this.setMask;
    return ((low + (high & 0xffff) * this.bit32 + (high >>> 16) * this.bit48) % this.sets) | 0;
  }

  /** The way that holds the line, or NONE. */
  find(set: number, tag: number, high: number, owner: number): number {
    const { tags, ways } = this;
    const base = set * ways;
    for (let way = 0; way < ways; way++) {
      const slot = base + way;
      if (tags[slot] === tag && this.highs[slot] === high && this.owners[slot] === owner) {
        return way;
      }
    }
    return NONE;
  }

  /** The first of these ways that holds nothing, or NONE. */
  findEmpty(set: number, among: WayList): number {
    if (this.emptySlots === 0) return NONE;
    const base = set * this.ways;
    for (let i = 0; i < among.length; i++) {
      if (this.tags[base + among.ways[i]] === EMPTY) return among.ways[i];
    }
    return NONE;
  }

  /** Fills an empty slot. */
  place(slot: number, tag: number, high: number, owner: number, readyAt: number): void {
    this.emptySlots--;
    this.tags[slot] = tag;
    this.highs[slot] = high;
    this.owners[slot] = owner;
    this.readyAt[slot] = readyAt;
  }

  /** Empties a full slot, and says whether its line was dirty. */
  remove(slot: number): boolean {
    const wasDirty = this.dirty[slot] === 1;
    this.emptySlots++;
    this.tags[slot] = EMPTY;
    this.dirty[slot] = 0;
    return wasDirty;
  }
}
