import type { TagArray, WayList } from "../cache/tag-array.js";
import type { Command } from "../contract/command.js";
import type { Allocation } from "../contract/sample.js";

/** Holds cores to their shares by limiting where they fill. It never moves or flushes a line. */
export interface Enforcement {
  /** Takes a legal command of a type that its `Enforcer` lists. */
  apply(command: Command): void;
  allocation(core: number): Allocation;
  /** The ways that a fill by this core may take; undefined until the first command. */
  candidates(set: number, core: number): WayList | undefined;
}

export interface Enforcer {
  readonly summary: string;
  readonly commands: readonly Command["type"][];
  create(array: TagArray, cores: number): Enforcement;
}
