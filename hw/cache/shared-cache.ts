import type { Partition } from "../contract/command.js";
import type { LlcDescription, MachineDescription } from "../contract/description.js";
import { geometryOf } from "../contract/geometry.js";
import { toTicks } from "../core/ticks.js";
import { enforcers } from "../enforcement/catalogue.js";
import type { Enforcement } from "../enforcement/enforcement.js";
import type { Memory } from "../memory/memory.js";
import { Access, type Watcher, watchBoth } from "../monitors/monitor.js";
import { Gates, type Resizable } from "../power/gates.js";
import type { Random } from "../random.js";
import { replacementRules } from "../replacement/catalogue.js";
import type { Replacement } from "../replacement/replacement.js";
import { CacheCounters } from "./port.js";
import { EMPTY, NONE } from "./sentinels.js";
import { firstWays, TagArray } from "./tag-array.js";

/** A cache that an inclusive LLC reaches back into. */
export interface Included {
  /** Drops the line, and says whether it was dirty. */
  invalidate(tag: number, high: number): boolean;
}

/**
 * The LLC. The enforcement says which ways a fill may take, the replacement rule picks one of
 * them, and monitors look on. Its methods are those of `Port`, for one core among several.
 */
export class SharedCache implements Resizable {
  array: TagArray;
  replacement: Replacement;
  readonly gates: Gates;
  readonly latency: number;
  readonly enforcement: Enforcement | undefined;
  /** Per core. A write-back counts for the line's owner, whoever evicts it. */
  readonly counters: readonly CacheCounters[];
  /** Per core: lines held now. */
  readonly lines: Int32Array;
  /** Per core: its private caches. */
  readonly above: readonly Included[][];
  /** Summed over cores, for the epoch clock. */
  accesses = 0;
  misses = 0;
  filledDirty = false;
  /** A demand waits until this time, while ways are emptied or woken. */
  busyUntil = 0;

  private readonly memory: Memory;
  private watcher: Watcher | undefined;
  private readonly writeBack: boolean;
  private readonly writeAllocate: boolean;
  private readonly inclusion: LlcDescription["inclusion"];

  constructor(machine: MachineDescription, memory: Memory, random: Random) {
    const { llc, cores, enforcement } = machine;
    this.array = new TagArray(geometryOf(llc, machine.line), { ...machine, ...llc });
    this.latency = toTicks(llc.latency, machine.core);
    this.gates = new Gates(this, llc, machine, random);
    this.enforcement =
      enforcement && enforcers[enforcement].create(this.array, cores, this.gates.pick);
    this.counters = Array.from({ length: cores }, () => new CacheCounters());
    this.lines = new Int32Array(cores);
    this.above = Array.from({ length: cores }, () => []);
    this.memory = memory;
    this.replacement =
      this.enforcement?.replacement ?? replacementRules[llc.replacement].create(this.array, random);
    this.writeBack = llc.writePolicy === "write-back";
    this.writeAllocate = llc.writeAllocate;
    this.inclusion = llc.inclusion;
  }

  watch(watcher: Watcher): void {
    this.watcher = watchBoth(this.watcher, watcher);
  }

  /** Gives the ticks that it takes to empty and wake the ways concerned. */
  partition(command: Partition, now: number): number {
    if (!this.enforcement) return 0;
    const { inUse, lost } = this.enforcement.apply(command);
    const powered = command.gate ? inUse : firstWays(this.array.ways);
    return this.gates.power(powered, lost, now);
  }

  read(core: number, tag: number, high: number, askedAt: number): number {
    const now = Math.max(askedAt, this.busyUntil);
    let slot = this.lookUp(Access.Demand, core, tag, high);
    if (slot === NONE) slot = this.fetch(core, tag, high, now);
    return Math.max(now + this.latency, this.array.readyAt[slot]);
  }

  fill(core: number, tag: number, high: number, askedAt: number): number {
    const now = Math.max(askedAt, this.busyUntil);
    if (this.inclusion !== "exclusive") return this.read(core, tag, high, now);
    const slot = this.lookUp(Access.MoveUp, core, tag, high);
    this.filledDirty = slot !== NONE && this.remove(slot);
    return (slot === NONE ? this.memory.read(core, now) : now) + this.latency;
  }

  write(core: number, tag: number, high: number, askedAt: number): number {
    const now = Math.max(askedAt, this.busyUntil);
    let slot = this.lookUp(Access.Demand, core, tag, high);
    let done = now + this.latency;
    if (slot === NONE && this.writeAllocate) {
      slot = this.fetch(core, tag, high, now);
      done = this.array.readyAt[slot];
    }
    if (slot === NONE || !this.writeBack) {
      return Math.max(done, this.memory.write(core, now) + this.latency);
    }
    this.array.dirty[slot] = 1;
    return done;
  }

  takeVictim(core: number, tag: number, high: number, dirty: boolean, now: number): void {
    const exclusive = this.inclusion === "exclusive";
    if (!dirty && !exclusive) return;
    let slot = this.lookUp(Access.Victim, core, tag, high);
    if (slot === NONE && (this.writeAllocate || exclusive)) {
      slot = this.allocate(core, tag, high, now, now);
    }
    if (!dirty) return;
    if (slot === NONE || !this.writeBack) this.sendDown(core, now);
    else this.array.dirty[slot] = 1;
  }

  evict(slot: number, now: number): void {
    const { tags, highs, owners } = this.array;
    const owner = owners[slot];
    this.watcher?.evicted?.(slot);
    let dirtyAbove = false;
    if (this.inclusion === "inclusive") {
      for (const cache of this.above[owner]) {
        if (cache.invalidate(tags[slot], highs[slot])) dirtyAbove = true;
      }
    }
    if (this.remove(slot) || dirtyAbove) this.sendDown(owner, now);
  }

  install(array: TagArray, replacement: Replacement): void {
    this.array = array;
    this.replacement = replacement;
  }

  noteFill(set: number, way: number): void {
    this.replacement.fill(set, way);
    this.watcher?.filled?.(set, way);
  }

  private lookUp(event: Access, core: number, tag: number, high: number): number {
    const set = this.array.setOf(tag, high);
    const way = this.array.find(set, tag, high, core);
    const slot = way === NONE ? NONE : set * this.array.ways + way;
    this.watcher?.observe(event, core, tag, high, slot);
    if (event !== Access.Victim) this.countDemand(core, way === NONE ? 1 : 0);
    if (way !== NONE) this.replacement.hit(set, way);
    return slot;
  }

  private countDemand(core: number, misses: number): void {
    this.counters[core].accesses++;
    this.counters[core].misses += misses;
    this.accesses++;
    this.misses += misses;
  }

  private fetch(core: number, tag: number, high: number, now: number): number {
    return this.allocate(core, tag, high, this.memory.read(core, now) + this.latency, now);
  }

  private allocate(core: number, tag: number, high: number, readyAt: number, now: number): number {
    const { array } = this;
    const set = array.setOf(tag, high);
    const candidates = this.enforcement?.candidates(set, core) ?? this.gates.powered;
    let way = array.findEmpty(set, candidates);
    if (way === NONE) way = this.replacement.victim(set, candidates);
    const slot = set * array.ways + way;
    if (array.tags[slot] !== EMPTY) this.evict(slot, now);
    array.place(slot, tag, high, core, readyAt);
    this.lines[core]++;
    this.noteFill(set, way);
    return slot;
  }

  private remove(slot: number): boolean {
    this.lines[this.array.owners[slot]]--;
    return this.array.remove(slot);
  }

  private sendDown(owner: number, now: number): void {
    this.counters[owner].writebacks++;
    this.memory.write(owner, now);
  }
}
