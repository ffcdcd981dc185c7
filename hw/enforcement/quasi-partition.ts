import { firstWays, type TagArray } from "../cache/tag-array.js";
import type { Partition } from "../contract/command.js";
import type { Allocation } from "../contract/sample.js";
import { PriorityStack } from "../replacement/priority-stack.js";
import type { Enforcement, Enforcer, Layout } from "./enforcement.js";

/** MCFQ's shared stack. A core cannot push out a line that lies above its insertion point. */
class QuasiPartition implements Enforcement {
  readonly replacement: PriorityStack;
  private positions: readonly number[] = [];

  constructor(private readonly array: TagArray) {
    const pointOf = (owner: number): number => this.positions[owner] ?? array.ways;
    this.replacement = new PriorityStack(array, {
      inserted: pointOf,
      promoted: (_position, owner) => pointOf(owner),
    });
  }

  apply(command: Partition): Layout {
    if (command.type === "insertion-points") this.positions = command.positions;
    return { inUse: firstWays(this.array.ways), lost: [] };
  }

  allocation(core: number): Allocation {
    return this.positions.length > 0 ? { insertion: this.positions[core] } : {};
  }

  candidates(): undefined {
    return undefined;
  }
}

export const quasiPartition: Enforcer = {
  summary: "Takes each core's fills and hits no higher in the stack than its insertion point",
  commands: ["insertion-points"],
  hasOwnReplacement: true,
  create: (array) => new QuasiPartition(array),
};
