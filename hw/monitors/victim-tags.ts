import { EMPTY, NONE } from "../cache/sentinels.js";
import type { TagArray } from "../cache/tag-array.js";
import type { VictimTagsDescription } from "../contract/description.js";
import { Access, type MonitorKind, type Watcher } from "./monitor.js";

/** Mahrom's lists of the tags that each core lost last in a set, the newest first. */
class VictimTags implements Watcher {
  private readonly depth: number;
  private readonly oneIn: number;
  private readonly tags: Int32Array;
  private readonly highs: Int32Array;
  private readonly hits: Float64Array;

  constructor(
    private readonly array: TagArray,
    private readonly cores: number,
    { depth, oneIn }: VictimTagsDescription,
  ) {
    this.depth = depth;
    this.oneIn = oneIn;
    this.tags = new Int32Array(Math.ceil(array.sets / oneIn) * cores * depth);
    this.highs = new Int32Array(this.tags.length);
    this.hits = new Float64Array(cores * depth);
  }

  observe(access: Access, core: number, tag: number, high: number, slot: number): void {
    const top = slot === NONE ? this.listOf(this.array.setOf(tag, high), core) : NONE;
    if (top === NONE) return;
    const { tags, highs, depth } = this;
    let at = top;
    while (at < top + depth && (tags[at] !== tag || highs[at] !== high)) at++;
    if (at === top + depth) return;
    if (access !== Access.Victim) this.hits[core * depth + at - top]++;
    for (; at < top + depth - 1; at++) this.copy(at + 1, at);
    tags[at] = EMPTY;
  }

  evicted(slot: number): void {
    const { array } = this;
    const top = this.listOf(Math.floor(slot / array.ways), array.owners[slot]);
    if (top === NONE) return;
    for (let at = top + this.depth - 1; at > top; at--) this.copy(at - 1, at);
    this.tags[top] = array.tags[slot];
    this.highs[top] = array.highs[slot];
  }

  read(core: number): number[] {
    const own = this.hits.subarray(core * this.depth, (core + 1) * this.depth);
    const hits = [...own];
    own.fill(0);
    return hits;
  }

  private listOf(set: number, core: number): number {
    return set % this.oneIn === 0 ? ((set / this.oneIn) * this.cores + core) * this.depth : NONE;
  }

  private copy(from: number, to: number): void {
    this.tags[to] = this.tags[from];
    this.highs[to] = this.highs[from];
  }
}

export const victimTags: MonitorKind = {
  summary: "Each core's misses on the lines that it lost last: what each further way would gain",
  create(machine, { llc }) {
    const lists = new VictimTags(llc.array, machine.cores, machine.victimTags);
    llc.watch(lists);
    return { readCore: (core) => ({ "victim-tag-monitor": { hits: lists.read(core) } }) };
  },
};
