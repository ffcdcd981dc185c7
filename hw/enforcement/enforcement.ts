import type { TagArray, WayList } from "../cache/tag-array.js";
import type { Partition } from "../contract/command.js";
import type { Allocation } from "../contract/sample.js";

/** What a new partition means for the ways. */
export interface Layout {
  /** Those that some core may fill, in rising order. */
  readonly inUse: readonly number[];
  /** Those whose lines their owner can no longer reach, which the cache must flush. */
  readonly lost: readonly number[];
}

/** Chooses so many of these ways, as the ones to give up. */
export type WayPicker = (among: readonly number[], count: number) => number[];

/** Holds cores to their shares by limiting where they fill. */
export interface Enforcement {
  /** Takes a legal command of a type that its `Enforcer` lists. */
  apply(command: Partition): Layout;
  allocation(core: number): Allocation;
  /** The ways that a fill by this core may take; undefined until the first command. */
  candidates(set: number, core: number): WayList | undefined;
}

export interface Enforcer {
  readonly summary: string;
  readonly commands: readonly Partition["type"][];
  create(array: TagArray, cores: number, picker: WayPicker): Enforcement;
}
