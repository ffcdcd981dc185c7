import { NONE } from "../tables/sentinels.js";
import type { Enforcement } from "./enforcement.js";
import type { Organisation, Store } from "./organisation.js";

/** The usual cache: the enforcement says which ways a fill may take, and the rule picks one. */
export class SetAssociative implements Organisation {
  set = 0;
  delay = 0;

  constructor(
    protected readonly cache: Store,
    private readonly enforcement?: Enforcement,
  ) {}

  find(core: number, tag: number, high: number): number {
    const { array } = this.cache;
    this.set = array.setOf(tag, high);
    return array.slotOf(this.set, tag, high, core);
  }

  hit(slot: number, _core: number): void {
    const { array, replacement } = this.cache;
    replacement.hit(this.set, slot - this.set * array.ways);
  }

  victim(core: number, tag: number, high: number): number {
    const { set, cache } = this;
    const candidates = this.enforcement?.candidates?.(set, core, tag, high) ?? cache.gates.powered;
    if (candidates.length === 0) return NONE;
    cache.request.ways = candidates;
    let way = cache.array.findEmpty(set, candidates);
    if (way === NONE) way = cache.replacement.victim(set, candidates);
    return way === NONE ? NONE : set * cache.array.ways + way;
  }

  fill(slot: number, _core: number): void {
    const { array, replacement } = this.cache;
    replacement.fill(this.set, slot - this.set * array.ways);
  }
}
