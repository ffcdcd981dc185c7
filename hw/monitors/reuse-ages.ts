import * as z from "zod";
import { AGE_BANDS, AGE_SHADOW_REACH, bandOf, LINE_KINDS } from "../contract/ages.js";
import { shadowedSets } from "../contract/geometry.js";
import type { Reading } from "../contract/readings.js";
import { Access, type CoreMonitor } from "../seams/monitor.js";
import { numbersAmong, sampledSets } from "../seams/shadow-tags.js";
import { AgeClocks } from "../tables/age-clocks.js";
import { EMPTY, NONE } from "../tables/sentinels.js";
import { count, counts } from "./readings.js";
import { umonTable } from "./storage.js";

const CELLS = LINE_KINDS.length * AGE_BANDS;

/** What happened to the lines that one core owns. */
class Tallies {
  /** By kind and age band. */
  readonly hits = new Float64Array(CELLS);
  readonly waits = new Float64Array(CELLS);
  readonly dropped = new Float64Array(LINE_KINDS.length);
  misses = 0;
  ticks = 0;

  read(): Reading<"reuse-ages"> {
    const { hits, waits, dropped, misses, ticks } = this;
    const [fresh, reused] = LINE_KINDS.map((_, kind): Reading<"reuse-ages">["fresh"] => ({
      hits: [...hits.subarray(kind * AGE_BANDS, (kind + 1) * AGE_BANDS)],
      waits: [...waits.subarray(kind * AGE_BANDS, (kind + 1) * AGE_BANDS)],
      dropped: dropped[kind],
    }));
    for (const counters of [hits, waits, dropped]) counters.fill(0);
    this.misses = 0;
    this.ticks = 0;
    return { fresh, reused, misses, ticks };
  }
}

/** One address space's lines in the sampled sets, each set's most recent first. */
class AgedTags {
  private readonly tags: Int32Array;
  private readonly highs: Int32Array;
  private readonly stamps: Uint16Array;
  private readonly owners: Uint8Array;
  private readonly isReused: Uint8Array;

  constructor(
    sets: number,
    private readonly depth: number,
    private readonly clocks: AgeClocks,
    /** Per core. */
    private readonly tallies: readonly Tallies[],
  ) {
    this.tags = new Int32Array(sets * depth);
    this.highs = new Int32Array(sets * depth);
    this.stamps = new Uint16Array(sets * depth);
    this.owners = new Uint8Array(sets * depth);
    this.isReused = new Uint8Array(sets * depth);
  }

  /** Counts an LLC read of this core, in a sampled set or not. */
  countRead(core: number): void {
    if (this.clocks.isDue(core)) this.endTick(core);
    this.clocks.read(core);
  }

  /** The line passes to `owner`, its last reader. Its kind is what it now is in the real cache, since the ranks will be used there. */
  touch(
    stack: number,
    access: Access,
    owner: number,
    tag: number,
    high: number,
    isHit: boolean,
  ): void {
    const { tags, highs, stamps, owners, isReused, tallies } = this;
    const top = stack * this.depth;
    let at = top;
    while (at < top + this.depth - 1 && (tags[at] !== tag || highs[at] !== high)) at++;
    const isFound = tags[at] === tag && highs[at] === high;
    if (access !== Access.Victim && isFound) tallies[owners[at]].hits[this.cellOf(at)]++;
    else if (access !== Access.Victim) tallies[owner].misses++;
    if (access === Access.MoveUp) {
      if (isFound) tags[at] = EMPTY;
      return;
    }
    if (!isFound) at = this.makeRoom(top);
    for (; at > top; at--) {
      tags[at] = tags[at - 1];
      highs[at] = highs[at - 1];
      stamps[at] = stamps[at - 1];
      owners[at] = owners[at - 1];
      isReused[at] = isReused[at - 1];
    }
    tags[top] = tag;
    highs[top] = high;
    stamps[top] = this.clocks.now[owner];
    owners[top] = owner;
    isReused[top] = isHit ? 1 : 0;
  }

  /** The first hole in a stack, or else its oldest line. */
  private makeRoom(top: number): number {
    let at = top;
    while (at < top + this.depth - 1 && this.tags[at] !== EMPTY) at++;
    if (this.tags[at] !== EMPTY) this.tallies[this.owners[at]].dropped[this.isReused[at]]++;
    return at;
  }

  private endTick(core: number): void {
    const { tags, owners } = this;
    const own = this.tallies[core];
    own.ticks++;
    for (let at = 0; at < tags.length; at++) {
      if (tags[at] !== EMPTY && owners[at] === core) own.waits[this.cellOf(at)]++;
    }
  }

  private cellOf(at: number): number {
    return (
      this.isReused[at] * AGE_BANDS + bandOf(this.clocks.ageOf(this.owners[at], this.stamps[at]))
    );
  }
}

/** By age band. */
const ages = z.object({
  hits: counts.length(AGE_BANDS),
  /** The lines of that age at the end of each tick, summed. */
  waits: counts.length(AGE_BANDS),
  /** Of any age: those that left the shadow tags with no hit. */
  dropped: count,
});

/** In the sampled sets. A line is fresh until its first hit in the real LLC. */
const reading = z.object({
  fresh: ages,
  reused: ages,
  misses: count,
  /** Of the core's clock of LLC reads. */
  ticks: count,
});

export const reuseAges: CoreMonitor<"reuse-ages", typeof reading> = {
  kind: "monitor",
  id: "reuse-ages",
  summary:
    "Shadow tags with time stamps: how long each core's lines wait, and at what age they hit",
  scope: "core",
  reading,
  tables: (machine) => [umonTable(machine, AGE_SHADOW_REACH)],
  attach(machine, { llc, cores }) {
    const { sets, ways } = llc.array;
    const sampled = sampledSets(sets, shadowedSets("llc", sets, machine), machine.umon.sampling);
    const stackOfSet = numbersAmong(sampled, sets);
    const [clocks, tallies] = [new AgeClocks(machine), cores.map(() => new Tallies())];
    // Threads share their tags, or a line that one fetches for another would seem to earn nothing.
    const bySpace: AgedTags[] = [];
    const shadows = cores.map((_, core) => {
      const space = llc.array.spaces[core];
      bySpace[space] ??= new AgedTags(sampled.length, AGE_SHADOW_REACH * ways, clocks, tallies);
      return bySpace[space];
    });
    // The shadow tags keep their sets if a resize gives the LLC others.
    const index = llc.array;
    llc.watch({
      observe(access, core, tag, high, slot) {
        if (access !== Access.Victim) shadows[core].countRead(core);
        else if (slot !== NONE) return;
        const stack = stackOfSet[index.setOf(tag, high)];
        if (stack === NONE) return;
        shadows[core].touch(stack, access, core, tag, high, slot !== NONE);
      },
    });
    return { read: (core) => tallies[core].read() };
  },
};
