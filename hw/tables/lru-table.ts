import { mix } from "./random.js";
import { NONE } from "./sentinels.js";

/** The keys of a small set-associative table. Its user keeps the other fields, by entry. */
export class LruTable {
  readonly size: number;
  private readonly keys: Int32Array;
  /** 0 for an entry that is free. */
  private readonly stamps: Float64Array;
  private uses = 0;

  constructor(
    private readonly sets: number,
    readonly ways: number,
  ) {
    this.size = sets * ways;
    this.keys = new Int32Array(this.size);
    this.stamps = new Float64Array(this.size);
  }

  setOf(key: number): number {
    return (mix(key) >>> 1) % this.sets;
  }

  /** The key's entry, which becomes the most recent, or NONE. */
  find(key: number, set = this.setOf(key)): number {
    for (let entry = set * this.ways; entry < (set + 1) * this.ways; entry++) {
      if (this.keys[entry] !== key || !this.isUsed(entry)) continue;
      this.stamps[entry] = ++this.uses;
      return entry;
    }
    return NONE;
  }

  /** The entry that a new key would take: a free one, or the least recent. */
  oldest(set: number): number {
    let oldest = set * this.ways;
    for (let entry = oldest + 1; entry < (set + 1) * this.ways; entry++) {
      if (this.stamps[entry] < this.stamps[oldest]) oldest = entry;
    }
    return oldest;
  }

  insert(key: number, set = this.setOf(key)): number {
    const entry = this.oldest(set);
    this.keys[entry] = key;
    this.stamps[entry] = ++this.uses;
    return entry;
  }

  holds(entry: number, key: number): boolean {
    return this.keys[entry] === key && this.isUsed(entry);
  }

  isUsed(entry: number): boolean {
    return this.stamps[entry] > 0;
  }

  free(entry: number): void {
    this.stamps[entry] = 0;
  }
}
