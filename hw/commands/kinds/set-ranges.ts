import { sum } from "../../contract/counts.js";
import { setCount } from "../../contract/geometry.js";
import { expectRoom, perCore, refuse, whole, wholes } from "../definition/conditions.js";
import type { PartitionKind } from "../definition/kind.js";
import { also, definePartition } from "../definition/partition.js";

/** Gives each core a run of LLC sets, in core order from set 0. A core with none bypasses the LLC. */
export interface SetRanges {
  readonly type: "set-ranges";
  readonly sets: readonly number[];
  /** A run after those, which all cores use. */
  readonly shared?: number;
  /** Powers off the sets that are left over. */
  readonly gate?: boolean;
}

export const setRanges: PartitionKind<SetRanges> = definePartition<SetRanges>({
  type: "set-ranges",
  fields: ["sets", "shared"],
  judge(fields, { cores, llc, line, enforcement }) {
    const room = setCount(llc, line);
    const sets = wholes(perCore(fields, "sets", cores), "range", 0, room);
    const shared =
      fields.shared === undefined ? undefined : whole(fields.shared, "shared", 0, room);
    expectRoom("ranges", sum(sets) + (shared ?? 0), room, "sets");
    if (shared && enforcement === "set-partition") refuse("set-partition has no shared range");
    return { type: "set-ranges", sets, ...(shared !== undefined && { shared }) };
  },
  allocations: ({ sets: ranges, shared }) =>
    ranges.map((sets, core) => ({
      sets,
      firstSet: sum(ranges.slice(0, core)),
      ...(shared !== undefined && { sharedSets: shared }),
    })),
  inUse: ({ sets, shared = 0 }) => ({ sets: sum(sets) + shared }),
  text: ({ sets, shared }) => `sets ${sets}${also("shared", shared)}`,
});
