import { sum } from "../../contract/counts.js";
import { expectRoom, perCore, whole, wholes } from "../definition/conditions.js";
import type { PartitionKind } from "../definition/kind.js";
import { also, definePartition } from "../definition/partition.js";

/** Bounds each core's lines in a set. Unlike quotas, the limits may add up to more than the ways. */
export interface WayLimits {
  readonly type: "way-limits";
  readonly ways: readonly number[];
  /** Per core: so many of its lines in a set are safe from the others. */
  readonly reserved?: readonly number[];
}

export const wayLimits: PartitionKind<WayLimits> = definePartition<WayLimits>({
  type: "way-limits",
  fields: ["ways", "reserved"],
  judge(fields, { cores, llc }) {
    const ways = wholes(perCore(fields, "ways", cores), "limit", 1, llc.ways);
    if (fields.reserved === undefined) return { type: "way-limits", ways };
    const reserved = perCore(fields, "reserved", cores).map((own, core) =>
      whole(own, `the reserve of core ${core}`, 0, ways[core]),
    );
    expectRoom("reserves", sum(reserved), llc.ways, "ways");
    return { type: "way-limits", ways, reserved };
  },
  allocations: ({ ways: limits, reserved }) =>
    limits.map((ways, core) => ({ ways, ...(reserved && { reservedWays: reserved[core] }) })),
  text: ({ ways, reserved }) => `way limits ${ways}${also("reserved", reserved)}`,
});
