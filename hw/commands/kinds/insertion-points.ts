import { perCore, shares, wholes } from "../definition/conditions.js";
import type { PartitionKind } from "../definition/kind.js";
import { also, definePartition, rounded } from "../definition/partition.js";

/** Says how high in each set's stack a core's lines go. The line at position 1 is evicted next. */
export interface InsertionPoints {
  readonly type: "insertion-points";
  readonly positions: readonly number[];
  /** Per core: the chance that a hit promotes its line. By default 1. */
  readonly promotions?: readonly number[];
}

export const insertionPoints: PartitionKind<InsertionPoints> = definePartition<InsertionPoints>({
  type: "insertion-points",
  fields: ["positions", "promotions"],
  judge(fields, { cores, llc }) {
    const positions = wholes(perCore(fields, "positions", cores), "position", 1, llc.ways);
    if (fields.promotions === undefined) return { type: "insertion-points", positions };
    const promotions = shares(perCore(fields, "promotions", cores), "promotion");
    return { type: "insertion-points", positions, promotions };
  },
  allocations: ({ positions, promotions }) =>
    positions.map((insertion, core) => ({
      insertion,
      ...(promotions && { promotion: promotions[core] }),
    })),
  text: ({ positions, promotions }) =>
    `insertion points ${positions}${also("promotion", promotions?.map(rounded))}`,
});
