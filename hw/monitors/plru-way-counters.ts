import type { UmonCounts } from "../contract/readings.js";
import { TreePlru } from "../replacement/orders/plru.js";
import { Access, type ChipMonitor, type Watcher } from "../seams/monitor.js";
import { ShadowTags, sampledSets, takeCounts } from "../seams/shadow-tags.js";
import { EMPTY, NONE } from "../tables/sentinels.js";
import { TagArray, WayList } from "../tables/tag-array.js";
import { stackCounts } from "./readings.js";
import { sparseTable } from "./storage.js";
import { sharedStack } from "./umon.js";

/** PLRU keeps no stack, so a hit's position is estimated from the tree, after Kedzierski et al. */
class PlruShadow implements Watcher {
  private readonly array: TagArray;
  private readonly tree: TreePlru;
  private readonly everyWay: WayList;
  private readonly counters: Float64Array;

  constructor(like: TagArray) {
    this.array = new TagArray(like, like.addressing);
    this.tree = new TreePlru(like);
    this.everyWay = WayList.first(like.ways);
    this.counters = new Float64Array(like.ways + 1);
  }

  observe(access: Access, core: number, tag: number, high: number): void {
    const { array, tree } = this;
    const set = array.setOf(tag, high);
    let way = array.find(set, tag, high, core);
    if (access !== Access.Victim) this.counters[way === NONE ? array.ways : tree.depth(set, way)]++;
    if (way === NONE && access === Access.MoveUp) return;
    if (way === NONE) way = array.findEmpty(set, this.everyWay);
    if (way === NONE) way = tree.victim(set, this.everyWay);
    const slot = set * array.ways + way;
    if (array.tags[slot] !== EMPTY) array.remove(slot);
    if (access !== Access.MoveUp) array.place(slot, tag, high, core, 0);
    tree.hit(set, way);
  }

  read(): UmonCounts {
    return takeCounts(this.counters);
  }
}

export const plruWayCounters: ChipMonitor<"plru-way-counters", typeof stackCounts> = {
  kind: "monitor",
  id: "plru-way-counters",
  summary: "Shadow tags for every set of the whole LLC, with all cores in one stack or PLRU tree",
  scope: "chip",
  reading: stackCounts,
  tables: (machine) => [{ ...sparseTable(machine, 1), isShared: true }],
  attach(machine, { llc }) {
    const { array } = llc;
    const shadow =
      machine.llc.replacement === "plru"
        ? new PlruShadow(array)
        : new ShadowTags(array, array.addressing, sampledSets(array.sets, array.sets, "even"));
    llc.watch({
      observe: (access, core, tag, high) => shadow.observe(access, array.spaces[core], tag, high),
    });
    return { read: () => shadow.read() };
  },
  // Under PLRU its positions come from the tree, of which a curve says nothing.
  fitsCurves: ({ llc }) => llc.replacement !== "plru",
  fromCurves: (epoch) => sharedStack(epoch, epoch.machine.llc.ways, 1),
};
