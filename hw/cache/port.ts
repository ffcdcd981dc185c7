import type { CacheCounts } from "../contract/sample.js";

/**
 * One level of the hierarchy, as a core or the cache above sees it. Times are in ticks. Every
 * level is asked at the time the access left the core, and adds its latency to the answer.
 */
export interface Port {
  readonly latency: number;
  /** Whether the last `fill` handed up a dirty line, as an exclusive LLC does. */
  readonly filledDirty: boolean;
  /** A load or fetch straight from the core. Gives the time at which the data is back. */
  read(tag: number, high: number, now: number): number;
  /** A read for a cache above, which will keep the line. */
  fill(tag: number, high: number, now: number): number;
  /** The same for a prefetch of the cache above, which is no demand. */
  fillAhead(tag: number, high: number, now: number): number;
  /** A store. Gives the time at which it is absorbed. */
  write(tag: number, high: number, now: number): number;
  /** Takes a whole line that the cache above has evicted. */
  takeVictim(tag: number, high: number, dirty: boolean, now: number): void;
}

export class CacheCounters implements CacheCounts {
  accesses = 0;
  misses = 0;
  writebacks = 0;
}
