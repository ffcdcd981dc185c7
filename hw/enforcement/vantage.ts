import { arrayOf } from "../arrays/catalogue.js";
import { OldestOut } from "../arrays/oldest-out.js";
import type { Partition } from "../contract/command.js";
import type { Enforcement, Enforcer } from "../seams/enforcement.js";
import type { Store } from "../seams/organisation.js";
import { NONE } from "../tables/sentinels.js";
import { Partitions, UNMANAGED } from "./partitions.js";
import { Setpoints } from "./setpoints.js";

/**
 * Sanchez and Kozyrakis's Vantage. A miss demotes the old candidates of partitions that are over
 * their targets to an unmanaged region, and evicts from there. A hit promotes a line back.
 */
class Vantage extends OldestOut implements Enforcement {
  readonly organisation = this;
  readonly partitions: Partitions;
  readonly setpoints: Setpoints;
  private readonly demotions: Float64Array;
  private readonly forcedEvictions: Float64Array;

  constructor(cache: Store) {
    super(cache.array, arrayOf(cache));
    this.partitions = new Partitions(cache);
    this.setpoints = new Setpoints(this.partitions, cache.machine.vantage);
    this.demotions = cache.tally("demotions");
    this.forcedEvictions = cache.tally("forcedEvictions");
  }

  apply(command: Partition): undefined {
    this.partitions.apply(command);
  }

  override hit(slot: number, core: number): void {
    const { partitions, lines } = this;
    if (partitions.ofSlot[slot] === UNMANAGED) {
      partitions.move(slot, partitions.of(core, lines.tags[slot], lines.highs[slot]));
    }
    this.setpoints.stamp(slot, partitions.ofSlot[slot]);
    this.recency.touch(slot);
  }

  override victim(core: number, tag: number, high: number): number {
    const { partitions } = this;
    return partitions.bypass(partitions.of(core, tag, high)) ? NONE : super.victim(core, tag, high);
  }

  override fill(slot: number, core: number): void {
    this.hit(slot, core);
  }

  removed(slot: number): void {
    this.partitions.move(slot, UNMANAGED);
  }

  protected override choose(count: number, core: number): number {
    const { partitions, recency } = this;
    const { candidates } = this.array;
    let oldest = NONE;
    for (let i = 0; i < count; i++) {
      const slot = candidates[i];
      if (partitions.ofSlot[slot] !== UNMANAGED && !this.demote(slot)) continue;
      if (oldest === NONE || recency.isNewer(candidates[oldest], slot)) oldest = i;
    }
    if (oldest !== NONE) return oldest;
    const forced = super.choose(count, core);
    this.forcedEvictions[core]++;
    partitions.noteEviction(candidates[forced]);
    return forced;
  }

  private demote(slot: number): boolean {
    const { partitions } = this;
    const partition = partitions.ofSlot[slot];
    if (!partitions.isOver(partition) || !this.setpoints.demotes(slot, partition)) return false;
    partitions.move(slot, UNMANAGED);
    this.demotions[partition >> 1]++;
    return true;
  }
}

export const vantage: Enforcer = {
  summary: "Demotes old lines of cores over their targets to an unmanaged region, and evicts there",
  commands: ["line-targets"],
  hasOwnReplacement: true,
  create: (cache) => new Vantage(cache),
};
