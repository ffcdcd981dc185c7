import type { Partition } from "../contract/command.js";
import { Census } from "../seams/census.js";
import type { Enforcement, Enforcer } from "../seams/enforcement.js";
import type { Store } from "../seams/organisation.js";
import { WayList } from "../tables/tag-array.js";
import { Partitions, UNMANAGED } from "./partitions.js";

const BYPASS = new WayList(0);

/**
 * Suh, Rudolph and Devadas's rule. A partition that has its quota of the whole cache replaces a
 * line of its own. Otherwise, or with none in the set, it takes from one that is over, or from any.
 */
class BlockQuotaLru implements Enforcement {
  private readonly partitions: Partitions;
  private readonly census: Census;
  /** That of the fill at hand. */
  private joining = 0;

  constructor(private readonly cache: Store) {
    this.partitions = new Partitions(cache);
    this.census = new Census(cache.array, cache.machine.cores);
  }

  apply(command: Partition): undefined {
    this.partitions.apply(command);
  }

  candidates(set: number, core: number, tag: number, high: number): WayList | undefined {
    const { partitions, census } = this;
    const { ofSlot, sizes, targets } = partitions;
    const own = partitions.of(core, tag, high);
    this.joining = own;
    if (partitions.bypass(own)) return BYPASS;
    return (
      census.take(set) ??
      (sizes[own] >= targets[own] ? census.where((_, slot) => ofSlot[slot] === own) : undefined) ??
      census.where((_, slot) => partitions.isOver(ofSlot[slot]))
    );
  }

  placed(slot: number): void {
    this.partitions.move(slot, this.joining);
  }

  removed(slot: number): void {
    // An exclusive LLC also gives lines up to the caches above.
    if (this.cache.machine.llc.inclusion !== "exclusive") this.partitions.noteEviction(slot);
    this.partitions.move(slot, UNMANAGED);
  }
}

export const blockQuotaLru: Enforcer = {
  summary: "Counts each core's lines in the whole cache, and evicts from one at or over its target",
  commands: ["line-targets"],
  create: (cache) => new BlockQuotaLru(cache),
};
