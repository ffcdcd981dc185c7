import type { VictimTagsDescription } from "../contract/description.js";
import { Access, type MonitorKind, type Watcher } from "../seams/monitor.js";
import { EMPTY, NONE } from "../tables/sentinels.js";
import type { TagArray } from "../tables/tag-array.js";
import { CounterRows } from "./counter-rows.js";

/** Mahrom's lists of the tags that each core lost last in a set, the newest first. */
export class VictimTags implements Watcher {
  private readonly depth: number;
  private readonly oneIn: number;
  private readonly tags: Int32Array;
  private readonly highs: Int32Array;

  constructor(
    private readonly array: TagArray,
    private readonly cores: number,
    { depth, oneIn }: VictimTagsDescription,
    private readonly onHit: (core: number, set: number, depth: number) => void,
  ) {
    this.depth = depth;
    this.oneIn = oneIn;
    this.tags = new Int32Array(Math.ceil(array.sets / oneIn) * cores * depth);
    this.highs = new Int32Array(this.tags.length);
  }

  observe(access: Access, core: number, tag: number, high: number, slot: number): void {
    if (slot !== NONE) return;
    const set = this.array.setOf(tag, high);
    const top = this.listOf(set, core);
    if (top === NONE) return;
    const { tags, highs, depth } = this;
    let at = top;
    while (at < top + depth && (tags[at] !== tag || highs[at] !== high)) at++;
    if (at === top + depth) return;
    if (access !== Access.Victim) this.onHit(core, set, at - top);
    for (; at < top + depth - 1; at++) this.copy(at + 1, at);
    tags[at] = EMPTY;
  }

  evicted(slot: number): void {
    const { array } = this;
    const top = this.listOf(array.setOf(array.tags[slot], array.highs[slot]), array.owners[slot]);
    if (top === NONE) return;
    for (let at = top + this.depth - 1; at > top; at--) this.copy(at - 1, at);
    this.tags[top] = array.tags[slot];
    this.highs[top] = array.highs[slot];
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
  watchesSets: true,
  create({ cores, victimTags }, { llc }) {
    const hits = new CounterRows(cores, victimTags.depth);
    llc.watch(
      new VictimTags(llc.array, cores, victimTags, (core, _set, at) => hits.count(core, at)),
    );
    return { readCore: (core) => ({ "victim-tag-monitor": { hits: hits.take(core) } }) };
  },
};
