import type { TagArray, WayList } from "../cache/tag-array.js";
import type { Partition } from "../contract/command.js";
import type { Allocation } from "../contract/sample.js";
import type { Replacement } from "../replacement/replacement.js";

/** What a new partition means for the ways. */
export interface Layout {
  /** Those that some core may fill, in rising order. */
  readonly inUse: readonly number[];
  /** Those whose lines their owner can no longer reach, which the cache must flush. */
  readonly lost: readonly number[];
}

/** Chooses so many of these ways, as the ones to give up. */
export type WayPicker = (among: readonly number[], count: number) => number[];

/** Holds cores to their shares by limiting where they fill, or how high their lines get. */
export interface Enforcement {
  /** Stands in for the cache's own rule. */
  readonly replacement?: Replacement;
  /** Takes a legal command of a type that its `Enforcer` lists. */
  apply(command: Partition): Layout;
  allocation(core: number): Allocation;
  /** The ways that a fill by this core may take; undefined for any that is powered. */
  candidates(set: number, core: number): WayList | undefined;
}

export interface Enforcer {
  readonly summary: string;
  readonly commands: readonly Partition["type"][];
  readonly hasOwnReplacement?: boolean;
  create(array: TagArray, cores: number, picker: WayPicker): Enforcement;
}
