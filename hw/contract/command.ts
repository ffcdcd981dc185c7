import type { Catalogues } from "./ids.js";

/** Plain JSON, told apart by `type`. Each type has a file in `hw/commands/kinds/`. */
export type Command = Catalogues["commands"];

/** A command that shares the LLC out. */
export type Partition = Catalogues["partitions"];

export type CommandOf<Type extends Command["type"]> = Extract<Command, { readonly type: Type }>;
