import type { CacheCounts } from "../contract/sample.js";
import type { Moment } from "../timing/moment.js";

/**
 * One level of a core's hierarchy, as the core or the cache above sees it. Every level is asked at
 * the moment when the access left the core, and moves that moment on to its answer.
 */
export interface Port {
  /** In ticks. */
  readonly latency: number;
  /** Whether the last `fill` handed up a dirty line, as an exclusive LLC does. */
  readonly filledDirty: boolean;
  /** A load or fetch straight from the core. */
  read(tag: number, high: number, at: Moment): void;
  /** A read for a cache above, which will keep the line. */
  fill(tag: number, high: number, at: Moment): void;
  /** The same for a prefetch of the cache above, which is no demand. */
  fillAhead(tag: number, high: number, at: Moment): void;
  write(tag: number, high: number, at: Moment): void;
  /** Takes a whole line that the cache above has evicted. */
  takeVictim(tag: number, high: number, dirty: boolean): void;
}

export class CacheCounters implements CacheCounts {
  accesses = 0;
  misses = 0;
  writebacks = 0;
}
