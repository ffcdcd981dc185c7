import type { WayList } from "../tables/tag-array.js";
import type { Replacement, RuleContext } from "./replacement.js";

/**
 * Where the LLC's lines live. Every access starts with `find`. A hit goes on with `hit`, and a miss
 * that takes a line with `victim` and then `fill`. A line keeps its slot for life: a scheme that
 * moves lines keeps a map of where each slot is.
 */
export interface Organisation {
  /** The set that the last `find` tried first, or NONE. */
  readonly set: number;
  /** The ticks by which this access takes longer than the LLC's latency, or less long. */
  readonly delay: number;
  /** The line's slot, or NONE. */
  find(core: number, tag: number, high: number): number;
  hit(slot: number, core: number): void;
  /** The slot that the line is to take, whether empty or not. NONE lets it pass the LLC by. */
  victim(core: number, tag: number, high: number): number;
  fill(slot: number, core: number): void;
  /** A write has left the line newer than memory. */
  dirtied?(slot: number): void;
}

/** Picks so many of these ways to give up. */
export type WayPicker = (among: readonly number[], count: number) => number[];

/** What a scheme may know of the LLC, and do to it. */
export interface Store extends RuleContext {
  /** The cache's rule, or the enforcement's. It is there once the enforcement is. */
  readonly replacement: Replacement;
  readonly gates: { readonly powered: WayList; readonly pick: WayPicker };
  /** Per core: lines held now. */
  readonly lines: Int32Array;
  /** In ticks. */
  readonly latency: number;
  /** The time of the access or the command at hand. */
  readonly now: number;
  /** When memory will have taken all that was sent to it. */
  readonly drainedAt: number;
  /** Gives a line a slot, and evicts what was there. */
  put(slot: number, core: number, tag: number, high: number, filledBy: number): void;
  /** Empties a full slot, and sends a dirty line down. */
  evict(slot: number, now: number): void;
  /** Empties a full slot with no trace, and says whether its line was dirty. */
  remove(slot: number): boolean;
  /** In an inclusive LLC: whether a private cache has this line, as the directory knows. */
  isHeldAbove(slot: number): boolean;
  /** Gives a line another owner in its address space. */
  reassign(slot: number, core: number): void;
}
