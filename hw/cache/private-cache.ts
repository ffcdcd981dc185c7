import type { CacheDescription, MachineDescription } from "../contract/description.js";
import { geometryOf } from "../contract/geometry.js";
import type { ReplacementId } from "../contract/ids.js";
import { toTicks } from "../contract/ticks.js";
import { Gates, type Resizable } from "../power/gates.js";
import { orderNamed } from "../replacement/catalogue.js";
import { Access, type Watcher, watchBoth } from "../seams/monitor.js";
import { CacheCounters, type Port } from "../seams/port.js";
import type { Replacement } from "../seams/replacement.js";
import type { Random } from "../tables/random.js";
import { EMPTY, NONE } from "../tables/sentinels.js";
import { TagArray } from "../tables/tag-array.js";
import { Moment, Moments } from "../timing/moment.js";
import type { LastLines } from "./last-lines.js";

interface PrivateCacheParts {
  readonly cache: CacheDescription<ReplacementId>;
  readonly machine: MachineDescription;
  readonly next: Port;
  readonly random: Random;
}

/** An L1 or L2. It shares no call site with the LLC, so that its own stay monomorphic. */
export class PrivateCache implements Port, Resizable {
  readonly counters = new CacheCounters();
  readonly latency: number;
  readonly filledDirty = false;
  readonly gates: Gates;
  array: TagArray;
  replacement: Replacement;
  /** When each line's fill arrives: a hit before then waits for it. */
  arrivals: Moments;

  private readonly next: Port;
  private readonly writeBack: boolean;
  private readonly writeAllocate: boolean;
  private readonly writesPromote: boolean;
  /** Each set's last used slot. Using it again needs no search and reorders nothing. */
  private lastUsed: Int32Array;
  private lastLines: LastLines | undefined;
  private watcher: Watcher | undefined;

  constructor(private readonly parts: PrivateCacheParts) {
    const { cache, machine, next, random } = parts;
    this.array = new TagArray(geometryOf(cache, machine.line), machine);
    this.latency = toTicks(cache.latency, machine.core);
    this.next = next;
    this.replacement = orderNamed(cache.replacement).create(this.array, random);
    this.gates = new Gates(this, cache, machine, random);
    this.writeBack = cache.writePolicy === "write-back";
    this.writeAllocate = cache.writeAllocate;
    this.writesPromote = cache.writesPromote || cache.replacement !== "lru";
    this.lastUsed = new Int32Array(this.array.sets);
    this.arrivals = new Moments(this.array.tags.length);
  }

  get ranking(): Replacement {
    return this.replacement;
  }

  watch(watcher: Watcher): void {
    this.watcher = watchBoth(this.watcher, watcher);
    // A watcher must see every hit.
    this.lastLines?.reset(this.array.sets);
    this.lastLines = undefined;
  }

  /** Lets the core serve hits on each set's last used line. It must add those to the counters. */
  showLastLines(lastLines: LastLines): void {
    if (this.watcher) return;
    this.lastLines = lastLines;
    lastLines.reset(this.array.sets);
  }

  /** Serves an access that needs no other level, and gives its slot. Any other is left undone, and gives NONE. */
  tryHit(tag: number, high: number, isStore: boolean): number {
    const slot = isStore && !this.writeBack ? NONE : this.slotOf(tag, high, isStore);
    if (slot === NONE) return NONE;
    this.counters.accesses++;
    this.watcher?.observe(Access.Demand, 0, tag, high, slot);
    if (isStore) this.array.dirty[slot] = 1;
    this.showIfLast(slot, tag, high);
    return slot;
  }

  read(tag: number, high: number, at: Moment): void {
    const slot = this.demand(tag, high, false);
    if (slot === NONE) this.fetch(tag, high, at);
    else {
      at.add(this.latency);
      this.arrivals.delay(at, slot);
    }
  }

  fill(tag: number, high: number, at: Moment): void {
    this.read(tag, high, at);
  }

  fillAhead(tag: number, high: number, at: Moment): void {
    this.prefetch(tag, high, at);
  }

  /** Says false if the line was here already. */
  prefetch(tag: number, high: number, at: Moment): boolean {
    const { array } = this;
    if (array.find(array.setOf(tag, high), tag, high, 0) !== NONE) return false;
    if (this.parts.machine.prefetch.monitored)
      this.watcher?.observe(Access.Prefetch, 0, tag, high, NONE);
    this.next.fillAhead(tag, high, at);
    this.take(tag, high, at);
    return true;
  }

  write(tag: number, high: number, at: Moment): void {
    let slot = this.demand(tag, high, true);
    if (slot === NONE && this.writeAllocate) slot = this.fetch(tag, high, at);
    if (slot === NONE || !this.writeBack) this.next.write(tag, high, at);
    else this.array.dirty[slot] = 1;
  }

  takeVictim(tag: number, high: number, dirty: boolean): void {
    if (!dirty) return;
    let slot = this.slotOf(tag, high, true);
    this.watcher?.observe(Access.Victim, 0, tag, high, slot);
    if (slot === NONE && this.writeAllocate) {
      slot = this.allocate(tag, high);
      this.arrivals.clear(slot);
    }
    if (slot === NONE || !this.writeBack) this.sendDown(tag, high, true);
    else this.array.dirty[slot] = 1;
  }

  /** Drops a line that an inclusive LLC has evicted, and says whether it was dirty here. */
  invalidate(tag: number, high: number): boolean {
    const dirty = this.drop(tag, high);
    if (dirty) this.counters.writebacks++;
    return dirty;
  }

  holds(tag: number, high: number): boolean {
    return this.peek(tag, high) !== NONE;
  }

  /** Says whether the line was dirty. Its data is the caller's to pass on, here and in `clean`. */
  drop(tag: number, high: number): boolean {
    const slot = this.peek(tag, high);
    return slot !== NONE && this.remove(slot);
  }

  clean(tag: number, high: number): boolean {
    const slot = this.peek(tag, high);
    if (slot === NONE || this.array.dirty[slot] === 0) return false;
    this.array.dirty[slot] = 0;
    this.showIfLast(slot, tag, high);
    return true;
  }

  /** Drops all lines, with no write-back, and counts from 0 again. */
  clear(): void {
    for (const [slot, tag] of this.array.tags.entries()) if (tag !== EMPTY) this.remove(slot);
    Object.assign(this.counters, new CacheCounters());
  }

  evict(slot: number): void {
    const { array } = this;
    this.watcher?.evicted?.(slot);
    this.sendDown(array.tags[slot], array.highs[slot], this.remove(slot));
  }

  install(array: TagArray): void {
    const { cache, random } = this.parts;
    this.arrivals = this.arrivalsIn(array);
    this.array = array;
    this.replacement = orderNamed(cache.replacement).create(array, random);
    this.lastUsed = new Int32Array(array.sets);
    this.lastLines?.reset(array.sets);
  }

  noteFill(set: number, way: number): void {
    this.replacement.fill(set, way);
    this.use(set, way);
    this.watcher?.filled?.(set, way);
  }

  /** A line that stays through a resize keeps its set and its way, and may still be on its way in. */
  private arrivalsIn(array: TagArray): Moments {
    const { array: old, arrivals } = this;
    const moved = new Moments(array.tags.length);
    const arrival = new Moment();
    for (let slot = 0; slot < old.tags.length; slot++) {
      if (old.tags[slot] === EMPTY) continue;
      arrival.set(arrivals.timeOf(slot), arrivals.dependenceOf(slot));
      moved.set(Math.floor(slot / old.ways) * array.ways + (slot % old.ways), arrival);
    }
    return moved;
  }

  private demand(tag: number, high: number, isWrite: boolean): number {
    const slot = this.slotOf(tag, high, isWrite);
    this.watcher?.observe(Access.Demand, 0, tag, high, slot);
    this.counters.accesses++;
    if (slot === NONE) this.counters.misses++;
    return slot;
  }

  /** A lookup that leaves the order of replacement alone. */
  private peek(tag: number, high: number): number {
    return this.array.slotOf(this.array.setOf(tag, high), tag, high, 0);
  }

  private slotOf(tag: number, high: number, isWrite: boolean): number {
    const { array } = this;
    const set = array.setOf(tag, high);
    const last = this.lastUsed[set];
    if (array.tags[last] === tag && array.highs[last] === high) return last;
    if (isWrite && !this.writesPromote) return array.slotOf(set, tag, high, 0);
    return this.search(set, tag, high);
  }

  private search(set: number, tag: number, high: number): number {
    const way = this.array.findOwn(set, tag, high);
    if (way === NONE) return NONE;
    this.replacement.hit(set, way);
    return this.use(set, way);
  }

  /** Gives the slot, which is now its set's last used. */
  private use(set: number, way: number): number {
    this.lastLines?.hide(set);
    this.lastUsed[set] = set * this.array.ways + way;
    return this.lastUsed[set];
  }

  private showIfLast(slot: number, tag: number, high: number): void {
    const { lastLines, array } = this;
    if (lastLines === undefined) return;
    const set = array.setOf(tag, high);
    if (this.lastUsed[set] !== slot) return;
    lastLines.show(set, tag, high, this.writeBack && array.dirty[slot] === 1);
    lastLines.setArrival(set, this.arrivals, slot);
  }

  /** Empties a full slot, and says whether its line was dirty. */
  private remove(slot: number): boolean {
    const { array } = this;
    this.lastLines?.hide(array.setOf(array.tags[slot], array.highs[slot]));
    return array.remove(slot);
  }

  private fetch(tag: number, high: number, at: Moment): number {
    this.next.fill(tag, high, at);
    return this.take(tag, high, at);
  }

  /** Keeps the line that the next level has just given. */
  private take(tag: number, high: number, at: Moment): number {
    const dirty = this.next.filledDirty;
    const slot = this.allocate(tag, high);
    if (dirty) this.array.dirty[slot] = 1;
    at.add(this.latency);
    this.arrivals.set(slot, at);
    this.showIfLast(slot, tag, high);
    return slot;
  }

  private allocate(tag: number, high: number): number {
    const { array } = this;
    const set = array.setOf(tag, high);
    let way = array.findEmpty(set, this.gates.powered);
    if (way === NONE) way = this.replacement.victim(set, this.gates.powered);
    const slot = set * array.ways + way;
    if (array.tags[slot] !== EMPTY) this.evict(slot);
    array.place(slot, tag, high, 0, NONE);
    this.noteFill(set, way);
    return slot;
  }

  private sendDown(tag: number, high: number, dirty: boolean): void {
    if (dirty) this.counters.writebacks++;
    this.next.takeVictim(tag, high, dirty);
  }
}
