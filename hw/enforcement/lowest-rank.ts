import { AGE_BANDS, bandOf, LINE_KINDS, TOP_RANK } from "../contract/ages.js";
import type { CommandOf } from "../contract/command.js";
import { lackOfBypass } from "../contract/schemes.js";
import type { Enforcer } from "../seams/enforcement.js";
import type { Store } from "../seams/organisation.js";
import type { Replacement } from "../seams/replacement.js";
import { AgeClocks } from "../tables/age-clocks.js";
import { lesser } from "../tables/bits.js";
import { NONE } from "../tables/sentinels.js";
import type { WayList } from "../tables/tag-array.js";

const RANKS_PER_CORE = LINE_KINDS.length * AGE_BANDS;

/** A candidate's rank, youth and place in the list make one number, so that the least is the victim's. */
enum Key {
  AgeShift = 10,
  PlaceBits = 2 ** AgeShift - 1,
  RankShift = 22,
  MostAge = 2 ** (RankShift - AgeShift) - 1,
}

const NO_KEY = (TOP_RANK + 1) << Key.RankShift;

/**
 * Evicts the line of the lowest rank, and among equals the oldest. A line that would rank below all
 * in its set passes by, where the LLC allows that. A write-back that hits changes nothing.
 * An inclusive LLC spares the lines that private caches hold, unless they hold all of the set.
 */
class LowestRank implements Replacement {
  private readonly clocks: AgeClocks;
  /** By core, kind and age band. */
  private readonly ranks: Uint8Array;
  /** Per slot. */
  private readonly stamps: Uint16Array;
  private readonly isReused: Uint8Array;
  /** The core that last read the line, whose ranks and clock apply to it. */
  private readonly readers: Uint8Array;
  private readonly isInclusive: boolean;
  private readonly bypasses: Float64Array | undefined;

  constructor(private readonly cache: Store) {
    const { machine, array } = cache;
    this.clocks = new AgeClocks(machine);
    this.ranks = new Uint8Array(machine.cores * RANKS_PER_CORE);
    this.stamps = new Uint16Array(array.tags.length);
    this.isReused = new Uint8Array(array.tags.length);
    this.readers = new Uint8Array(array.tags.length);
    this.isInclusive = machine.llc.inclusion === "inclusive";
    this.bypasses = lackOfBypass(machine) ? undefined : cache.tally("bypasses");
  }

  set({ fresh, reused }: CommandOf<"line-ranks">): void {
    this.ranks.set(fresh.flatMap((own, core) => [...own, ...reused[core]]));
  }

  hit(set: number, way: number): void {
    const { request, array } = this.cache;
    if (!request.isRead) return;
    this.clocks.read(request.core);
    const slot = set * array.ways + way;
    this.readers[slot] = request.core;
    this.stamps[slot] = this.clocks.now[request.core];
    this.isReused[slot] = 1;
  }

  miss(): void {
    const { request } = this.cache;
    if (request.isRead) this.clocks.read(request.core);
  }

  victim(set: number, { ways, length }: WayList): number {
    const { ranks, stamps, isReused, clocks, bypasses } = this;
    const { request, array } = this.cache;
    let least = NO_KEY;
    let leastUnheld = NO_KEY;
    for (let i = 0; i < length; i++) {
      const slot = set * array.ways + ways[i];
      const owner = this.readers[slot];
      const age = clocks.ageOf(owner, stamps[slot]);
      const rank = ranks[owner * RANKS_PER_CORE + isReused[slot] * AGE_BANDS + bandOf(age)];
      const key = (rank << Key.RankShift) | ((Key.MostAge - age) << Key.AgeShift) | i;
      least = lesser(least, key);
      if (this.isInclusive && key < leastUnheld && !this.cache.isHeldAbove(slot)) leastUnheld = key;
    }
    // The LLC sees no hit on a line that a private cache serves, so such a line only seems to earn nothing.
    if (leastUnheld !== NO_KEY) return ways[leastUnheld & Key.PlaceBits];
    const lowest = least >> Key.RankShift;
    if (!bypasses || ranks[request.core * RANKS_PER_CORE] >= lowest)
      return ways[least & Key.PlaceBits];
    bypasses[request.core]++;
    return NONE;
  }

  fill(set: number, way: number): void {
    const { request, array } = this.cache;
    const slot = set * array.ways + way;
    this.readers[slot] = request.core;
    this.stamps[slot] = this.clocks.now[request.core];
    this.isReused[slot] = 0;
  }
}

export const lowestRank: Enforcer = {
  summary: "Evicts the line whose owner, age and reuse rank lowest, or lets a lower one pass by",
  commands: ["line-ranks"],
  hasOwnReplacement: true,
  takesResize: true,
  create(cache) {
    const replacement = new LowestRank(cache);
    return {
      replacement,
      apply(command): undefined {
        if (command.type === "line-ranks") replacement.set(command);
      },
    };
  },
};
