import type { TlbDescription } from "../../contract/description.js";
import { PAGE_BITS } from "../../contract/geometry.js";
import { LruTable } from "../../tables/lru-table.js";
import { NONE } from "../../tables/sentinels.js";
import { type Moment, Moments } from "../../timing/moment.js";

/** A set-associative TLB with LRU replacement. An entry knows when its translation arrives. */
export class Tlb {
  private readonly sets: number;
  private readonly table: LruTable;
  private readonly arrivals: Moments;
  private lastUsed = 0;

  constructor({ entries, ways }: TlbDescription) {
    this.sets = entries / ways;
    this.table = new LruTable(this.sets, ways);
    this.arrivals = new Moments(entries);
  }

  /** Says whether it has the page of this address, and then delays the access until that arrives. */
  find(low: number, high: number, at: Moment): boolean {
    const { table } = this;
    const key = keyOf(low, high);
    const entry = table.holds(this.lastUsed, key)
      ? this.lastUsed
      : table.find(key, this.setOf(low));
    if (entry === NONE) return false;
    this.lastUsed = entry;
    this.arrivals.delay(at, entry);
    return true;
  }

  insert(low: number, high: number, arrival: Moment): void {
    this.lastUsed = this.table.insert(keyOf(low, high), this.setOf(low));
    this.arrivals.set(this.lastUsed, arrival);
  }

  private setOf(low: number): number {
    return (low >>> PAGE_BITS) % this.sets;
  }
}

/** Two pages with one key would only share their timing, since frames do not come from the TLB. */
function keyOf(low: number, high: number): number {
  return (low >>> PAGE_BITS) ^ Math.imul(high, 0x9e3779b1);
}
