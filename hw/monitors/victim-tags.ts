import * as z from "zod";
import { roundedTotal } from "../seams/curves.js";
import { Access, type CoreMonitor, type Watcher } from "../seams/monitor.js";
import { EMPTY, NONE } from "../tables/sentinels.js";
import type { TagArray } from "../tables/tag-array.js";
import { CounterRows } from "./counter-rows.js";
import { counts } from "./readings.js";
import { sparseTable } from "./storage.js";

/** Mahrom's lists of the tags that each core lost last in a set, the newest first. */
export class VictimTags implements Watcher {
  private readonly depth: number;
  private readonly oneIn: number;
  private readonly tags: Int32Array;
  private readonly highs: Int32Array;

  constructor(
    private readonly array: TagArray,
    private readonly cores: number,
    { depth, oneIn }: z.output<typeof settings>,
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

const settings = z.object({
  depth: z.int().min(1).max(64).default(4).describe("Evicted tags kept for each core and set"),
  oneIn: z
    .int()
    .min(1)
    .max(2 ** 30)
    .default(1)
    .describe("One LLC set in so many keeps them"),
});

declare module "../contract/ids.js" {
  interface PartSettings {
    readonly victimTags: Readonly<z.output<typeof settings>>;
  }
}

const reading = z.object({
  /** Misses that one, two, … more ways would have saved, each way by itself. */
  hits: counts,
});

export const victimTags: CoreMonitor<"victim-tag-monitor", typeof reading> = {
  kind: "monitor",
  id: "victim-tag-monitor",
  summary: "Each core's misses on the lines that it lost last: what each further way would gain",
  scope: "core",
  reading,
  settings: { victimTags: settings },
  watchesSets: true,
  tables: (machine) => [sparseTable(machine, machine.victimTags.oneIn, machine.victimTags.depth)],
  attach({ cores, victimTags }, { llc }) {
    const hits = new CounterRows(cores, victimTags.depth);
    llc.watch(
      new VictimTags(llc.array, cores, victimTags, (core, _set, at) => hits.count(core, at)),
    );
    return { read: (core) => ({ hits: hits.take(core) }) };
  },
  // It watches the real cache, so it sees a refill and a gap.
  fromCurves(epoch, core) {
    const { depth, oneIn } = epoch.machine.victimTags;
    const saved = (_: unknown, more: number): number =>
      roundedTotal(epoch, core, ({ levels: { llc }, effective: { llc: held } }) => {
        return (llc.stack(held + more) - llc.stack(held + more + 1)) / oneIn;
      });
    return { hits: Array.from({ length: depth }, saved) };
  },
};
