import type { Partition } from "../../contract/command.js";
import { sum } from "../../contract/counts.js";
import type { Enforcement, Enforcer, Layout } from "../../seams/enforcement.js";
import type { Store } from "../../seams/organisation.js";
import { NONE } from "../../tables/sentinels.js";
import { RangedCache, whyNoRanges } from "./ranged-cache.js";
import { rangesOf, SetRange } from "./set-range.js";

/**
 * Tokatlı's hybrid cache. A core looks in its own range and then in the shared one, and a miss
 * fills both. A change of the ranges flushes them.
 */
class SbpHybrid extends RangedCache implements Enforcement {
  private shared: SetRange;
  /** The shared set of the access at hand, if it got that far and that is not `set`. */
  private second = NONE;
  private readonly copies: Float64Array;

  constructor(cache: Store) {
    super(cache);
    this.shared = new SetRange(0, 0, 0, cache.array);
    this.copies = cache.tally("copies");
  }

  apply(command: Partition): Layout | undefined {
    if (command.type !== "set-ranges") return undefined;
    const { array, machine } = this.cache;
    const sizes = [...command.sets, command.shared ?? 0];
    const after = rangesOf(sizes, () => array.sets, array);
    const moved = [...this.ranges, this.shared].filter((range, i) => !range.equals(after[i]));
    this.ranges = after.slice(0, -1);
    this.shared = after[after.length - 1];
    const isGoing = (slot: number): boolean =>
      machine.setRanges.flush === "all" ||
      moved.some(
        ({ first, size }) => slot >= first * array.ways && slot < (first + size) * array.ways,
      );
    return { setsInUse: sum(sizes), busy: moved.length > 0 ? this.purge(isGoing) : 0 };
  }

  override find(core: number, tag: number, high: number): number {
    const own = super.find(core, tag, high);
    this.second = own === NONE ? this.shared.setOf(tag, high) : NONE;
    if (this.second === NONE) return own;
    const slot = this.cache.array.slotOf(this.second, tag, high, core);
    const hasOwnSets = this.set !== NONE;
    if (hasOwnSets) this.secondLookups[core]++;
    // The source gives one latency for a miss, so memory does not wait for the second look.
    if (hasOwnSets && slot !== NONE) this.delay = this.cache.latency;
    if (!hasOwnSets || slot !== NONE) [this.set, this.second] = [this.second, NONE];
    return slot;
  }

  override fill(slot: number, core: number): void {
    super.fill(slot, core);
    if (this.second === NONE) return;
    const { tags, highs, filledBy } = this.cache.array;
    this.set = this.second;
    const copy = this.victim(core, tags[slot], highs[slot]);
    this.cache.put(copy, core, tags[slot], highs[slot], filledBy[slot]);
    super.fill(copy, core);
    this.copies[core]++;
  }

  /** The shared copy would be out of date. */
  dirtied(slot: number): void {
    const { array } = this.cache;
    const [tag, high] = [array.tags[slot], array.highs[slot]];
    const set = this.shared.setOf(tag, high);
    const copy = set === NONE ? NONE : array.slotOf(set, tag, high, array.owners[slot]);
    if (copy !== NONE && copy !== slot) this.cache.remove(copy);
  }
}

export const sbpHybrid: Enforcer = {
  summary: "Gives each core a run of sets, and keeps a second copy of its lines in a shared run",
  commands: ["set-ranges"],
  remapsSets: true,
  whyNot: whyNoRanges,
  create: (cache) => new SbpHybrid(cache),
};
