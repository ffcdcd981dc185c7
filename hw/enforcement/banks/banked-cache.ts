import { toTicks } from "../../contract/ticks.js";
import { Lru } from "../../replacement/orders/lru.js";
import type { Organisation, Store } from "../../seams/organisation.js";
import { EMPTY, NONE } from "../../tables/sentinels.js";
import type { TagArray } from "../../tables/tag-array.js";

/** Where the banks are. Each has some ways of every set, and bank c is core c's own. */
export interface FloorPlan {
  /** Per bank: its ways. */
  readonly banks: readonly (readonly number[])[];
  /** From 0 for a core's own bank to 1 for the furthest that there is. */
  distance(core: number, bank: number): number;
}

/** One bank for each core, as even as the ways allow, and all others equally far. */
export function slices({ array, machine: { cores } }: Store): FloorPlan {
  const [each, more] = [Math.floor(array.ways / cores), array.ways % cores];
  let next = 0;
  return {
    banks: Array.from({ length: cores }, (_, core) =>
      Array.from({ length: each + (core < more ? 1 : 0) }, () => next++),
    ),
    distance: (core, bank) => (core === bank ? 0 : 1),
  };
}

/** A cache whose hits take as long as their bank is far, and whose lines move between banks. */
export abstract class BankedCache implements Organisation {
  readonly organisation = this;
  set = 0;
  delay = 0;
  protected readonly array: TagArray;
  protected readonly banks: FloorPlan["banks"];
  protected readonly recency: Lru;
  /** The core of the access at hand, to which moves are charged. */
  private core = 0;
  private readonly bankOfWay: Uint16Array;
  /** The way that each slot's line is in now, and the reverse. */
  private readonly wayOfSlot: Uint16Array;
  private readonly slotInWay: Int32Array;
  /** Per core, then per bank. */
  private readonly delays: readonly (readonly number[])[];
  private readonly migrations: Float64Array;
  private readonly remoteHits: Float64Array;

  constructor(
    protected readonly cache: Store,
    { banks, distance }: FloorPlan,
  ) {
    const { array, machine } = cache;
    const { near, far } = machine.banks;
    this.array = array;
    this.banks = banks;
    this.recency = new Lru(array);
    this.bankOfWay = Uint16Array.from(banks.flatMap((ways, bank) => ways.map(() => bank)));
    this.wayOfSlot = new Uint16Array(array.tags.length).map((_, slot) => slot % array.ways);
    this.slotInWay = new Int32Array(array.tags.length).map((_, slot) => slot);
    this.delays = Array.from({ length: machine.cores }, (_, core) =>
      banks.map((_, bank) => {
        const cycles = Math.round(near + (far - near) * distance(core, bank));
        return toTicks(cycles, machine.core) - cache.latency;
      }),
    );
    this.migrations = cache.tally("migrations");
    this.remoteHits = cache.tally("remoteHits");
  }

  find(core: number, tag: number, high: number): number {
    this.core = core;
    this.set = this.array.setOf(tag, high);
    const slot = this.array.slotOf(this.set, tag, high, core);
    this.delay = slot === NONE ? 0 : this.delays[core][this.bankOf(slot)];
    if (slot !== NONE && this.bankOf(slot) !== core) this.remoteHits[core]++;
    return slot;
  }

  abstract hit(slot: number, core: number): void;

  abstract victim(core: number, tag: number, high: number): number;

  fill(slot: number, _core: number): void {
    this.recency.touch(slot);
  }

  wayOf(slot: number): number {
    return this.wayOfSlot[slot];
  }

  bankOf(slot: number): number {
    return this.bankOfWay[this.wayOfSlot[slot]];
  }

  protected slotIn(way: number): number {
    return this.slotInWay[this.set * this.array.ways + way];
  }

  /** An empty slot in these ways of the set at hand, or else the least recent. */
  protected oldestIn(ways: readonly number[]): number {
    let oldest = this.slotIn(ways[0]);
    for (let i = 0; i < ways.length; i++) {
      const slot = this.slotIn(ways[i]);
      if (this.array.tags[slot] === EMPTY) return slot;
      if (this.recency.isNewer(oldest, slot)) oldest = slot;
    }
    return oldest;
  }

  /** Moves a line to where another slot is, which gets its place in turn. */
  protected displace(slot: number, other: number): void {
    const { wayOfSlot, slotInWay } = this;
    const base = this.set * this.array.ways;
    const [from, to] = [wayOfSlot[slot], wayOfSlot[other]];
    wayOfSlot[slot] = to;
    wayOfSlot[other] = from;
    slotInWay[base + to] = slot;
    slotInWay[base + from] = other;
    this.countMove(slot);
  }

  /** Two lines change places. */
  protected swap(slot: number, other: number): void {
    this.displace(slot, other);
    this.countMove(other);
  }

  protected countMove(slot: number): void {
    if (this.array.tags[slot] !== EMPTY) this.migrations[this.core]++;
  }
}
