import type { Partition } from "../contract/command.js";
import type { MachineDescription } from "../contract/description.js";
import type { Allocation } from "../contract/sample.js";
import type { WayList } from "../tables/tag-array.js";
import type { Organisation, Store } from "./organisation.js";
import type { Replacement } from "./replacement.js";

/** What a new partition means for the cache, where that is more than the command says. */
export interface Layout {
  /** The ways that some core may fill, in rising order. By default all. */
  readonly inUse?: readonly number[];
  /** Those whose lines their owner can no longer reach, which the cache must flush. */
  readonly lost?: readonly number[];
  readonly setsInUse?: number;
  /** Ticks of work that it has done itself. */
  readonly busy?: number;
  readonly allocations?: readonly Allocation[];
}

/** Holds cores to their shares, through one or more of the cache's seams. */
export interface Enforcement {
  /** Insertion and promotion: it stands in for the cache's own rule. */
  readonly replacement?: Replacement;
  /** The array, its indexing or its banks: it stands in for the plain sets. */
  readonly organisation?: Organisation;
  /** So many of each set's last ways hold lines of other sets. */
  readonly sideWays?: number;
  /** Takes a legal command of a type that its `Enforcer` lists. */
  apply?(command: Partition): Layout | undefined;
  /** Victim choice: the ways that this fill may take. Undefined for any, and none for a bypass. */
  candidates?(set: number, core: number, tag: number, high: number): WayList | undefined;
  placed?(slot: number): void;
  /** The line is still there. */
  removed?(slot: number): void;
}

export interface Enforcer {
  readonly summary: string;
  readonly commands: readonly Partition["type"][];
  readonly hasOwnReplacement?: boolean;
  /** It gives no core a share, so its commands leave the powered ways to a resize. */
  readonly takesResize?: boolean;
  /** It is no hardware, but says how few misses there could have been. */
  readonly isBound?: boolean;
  /** A line need not be in the set that its address names. */
  readonly remapsSets?: boolean;
  /** Why it cannot work on this machine, as the rest of a sentence that starts with its id. */
  whyNot?(machine: MachineDescription): string | undefined;
  create(cache: Store): Enforcement;
}
