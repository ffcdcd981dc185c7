import type { MachineDescription } from "../../contract/description.js";
import { lackOfBypass } from "../../contract/schemes.js";
import { toTicks } from "../../contract/ticks.js";
import type { Store } from "../../seams/organisation.js";
import { SetAssociative } from "../../seams/set-associative.js";
import { EMPTY, NONE } from "../../tables/sentinels.js";
import { SetRange } from "./set-range.js";

/** What the schemes share that give each core sets of its own. At first each core has them all. */
export class RangedCache extends SetAssociative {
  readonly organisation = this;
  protected ranges: readonly SetRange[];
  protected readonly secondLookups: Float64Array;
  private readonly bypasses: Float64Array;

  constructor(cache: Store) {
    super(cache);
    const { array, machine } = cache;
    this.ranges = Array(machine.cores).fill(new SetRange(0, array.sets, array.sets, array));
    this.secondLookups = cache.tally("secondLookups");
    this.bypasses = cache.tally("bypasses");
  }

  override find(core: number, tag: number, high: number): number {
    this.delay = 0;
    this.set = this.ranges[core].setOf(tag, high);
    return this.set === NONE ? NONE : this.cache.array.slotOf(this.set, tag, high, core);
  }

  override victim(core: number, tag: number, high: number): number {
    if (this.set !== NONE) return super.victim(core, tag, high);
    this.bypasses[core]++;
    return NONE;
  }

  /** Walks the whole cache, and gives the ticks until that and its write-backs are done. */
  protected purge(isGoing: (slot: number) => boolean): number {
    const { cache } = this;
    const { array, machine, now, drainedAt } = cache;
    for (let slot = 0; slot < array.tags.length; slot++) {
      if (array.tags[slot] !== EMPTY && isGoing(slot)) cache.evict(slot, now);
    }
    const walk = toTicks(array.tags.length * machine.gating.walkCycles, machine.core);
    return Math.max(walk, cache.drainedAt > drainedAt ? Math.ceil(cache.drainedAt - now) : 0);
  }
}

export function whyNoRanges(machine: MachineDescription): string | undefined {
  if (!machine.addressSpaces) return lackOfBypass(machine);
  return "would keep a shared line in the sets of each core. Give each its own with --set addressSpaces=0";
}
