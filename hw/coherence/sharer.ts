import { sum } from "../contract/counts.js";
import type { CoherenceCounts } from "../contract/sample.js";
import type { CacheCounters } from "../seams/port.js";
import type { TagArray } from "../tables/tag-array.js";

/** What the directory needs of a private cache. */
export interface Snooped {
  readonly array: TagArray;
  readonly counters: CacheCounters;
  holds(tag: number, high: number): boolean;
  /** Each says whether the line was dirty. The first keeps it, and the second drops it. */
  clean(tag: number, high: number): boolean;
  drop(tag: number, high: number): boolean;
}

/** One core's data caches, as the directory sees them. */
export class Sharer {
  readonly counts: Record<keyof CoherenceCounts, number> = {
    invalidations: 0,
    misses: 0,
    falseSharing: 0,
    upgrades: 0,
    transfers: 0,
    heldElsewhere: 0,
  };
  /** The lines that it has asked for so far, and how many its caches have room for. */
  fills = 0;
  lines = 0;
  private caches: readonly Snooped[] = [];

  /** `writeBack` gives a line to the LLC. */
  constructor(private readonly writeBack: (tag: number, high: number, now: number) => void) {}

  /** Takes the levels in order from the core. */
  attach(levels: readonly (Snooped | undefined)[]): void {
    this.caches = levels.filter((cache) => cache !== undefined);
    this.lines = sum(this.caches.map(({ array }) => array.tags.length));
  }

  holds(tag: number, high: number): boolean {
    for (const cache of this.caches) if (cache.holds(tag, high)) return true;
    return false;
  }

  /** Another core reads the line. Says whether it was dirty here. */
  share(tag: number, high: number, now: number): boolean {
    return this.flush("clean", tag, high, now);
  }

  /** Another core writes the line. Says whether it was dirty here. */
  invalidate(tag: number, high: number, now: number): boolean {
    this.counts.invalidations++;
    return this.flush("drop", tag, high, now);
  }

  /** Dirty data goes down through each level to the LLC, where the other core then finds it. */
  private flush(action: "clean" | "drop", tag: number, high: number, now: number): boolean {
    let isDirty = false;
    for (const cache of this.caches) {
      if (cache[action](tag, high)) isDirty = true;
      if (isDirty) cache.counters.writebacks++;
    }
    if (isDirty) this.writeBack(tag, high, now);
    return isDirty;
  }
}
