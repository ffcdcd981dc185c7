import { EMPTY, NONE } from "../cache/sentinels.js";
import type { Geometry } from "../cache/tag-array.js";
import type { UmonDescription } from "../contract/description.js";
import type { MonitorReadings } from "../contract/sample.js";
import { LlcEvent, type LlcMonitor, type MonitorKind } from "./monitor.js";

/**
 * Qureshi and Patt's utility monitor: per core and sampled set, the LRU stack that the core would
 * have with the cache to itself, and a hit counter for each depth.
 *
 * A write-back moves a tag as it moves the real line, but is not counted. So the hits above
 * depth w are exactly those of a private w-way LLC, with or without dirty traffic.
 */
export class Umon implements LlcMonitor {
  private readonly ways: number;
  private readonly sampled: number;
  /** Per set: its number among the sampled sets, or NONE. */
  private readonly stackOfSet: Int32Array;
  private readonly tags: Int32Array;
  private readonly highs: Int32Array;
  /** Per core: a counter for each depth, then one for misses. */
  private readonly counters: readonly Float64Array[];

  constructor({ sets, ways }: Geometry, cores: number, description: UmonDescription) {
    const sampled = sampledSets(sets, description);
    this.ways = ways;
    this.sampled = sampled.length;
    this.stackOfSet = new Int32Array(sets).fill(NONE);
    for (const [stack, set] of sampled.entries()) this.stackOfSet[set] = stack;
    this.tags = new Int32Array(cores * sampled.length * ways);
    this.highs = new Int32Array(this.tags.length);
    this.counters = Array.from({ length: cores }, () => new Float64Array(ways + 1));
  }

  observe(event: LlcEvent, core: number, set: number, tag: number, high: number): void {
    const stack = this.stackOfSet[set];
    if (stack === NONE) return;
    const { tags, highs, ways } = this;
    const top = (core * this.sampled + stack) * ways;
    let depth = 0;
    while (depth < ways && (tags[top + depth] !== tag || highs[top + depth] !== high)) depth++;
    if (event !== LlcEvent.Victim) this.counters[core][depth]++;
    if (depth < ways) tags[top + depth] = EMPTY;
    if (event !== LlcEvent.MoveUp) this.push(top, tag, high);
  }

  read(core: number): MonitorReadings {
    const counters = this.counters[core];
    const umon = { hits: [...counters.subarray(0, this.ways)], misses: counters[this.ways] };
    counters.fill(0);
    return { umon };
  }

  /** Tags sink only as far as the first hole: any cache that deep had an empty way to fill. */
  private push(top: number, tag: number, high: number): void {
    const { tags, highs } = this;
    let hole = top;
    while (hole < top + this.ways - 1 && tags[hole] !== EMPTY) hole++;
    for (; hole > top; hole--) {
      tags[hole] = tags[hole - 1];
      highs[hole] = highs[hole - 1];
    }
    tags[top] = tag;
    highs[top] = high;
  }
}

/** One set from each of K equal groups: its first, or one further in for each group. */
export function sampledSets(sets: number, { sets: wanted, sampling }: UmonDescription): Int32Array {
  const groups = wanted === "all" ? sets : Math.min(wanted, sets);
  const groupSize = Math.floor(sets / groups);
  return new Int32Array(groups).map((_, group) => {
    const first = Math.floor((group * sets) / groups);
    return sampling === "staggered" ? first + (group % groupSize) : first;
  });
}

export const umon: MonitorKind = {
  summary: "Shadow tags: each core's hits by LRU stack position, as if it had the LLC alone",
  create: (machine, llc) => new Umon(llc.array, machine.cores, machine.umon),
};
