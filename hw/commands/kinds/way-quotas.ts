import { sum } from "../../contract/counts.js";
import { expectRoom, isWhole, perCore, refuse, shown } from "../definition/conditions.js";
import type { PartitionKind } from "../definition/kind.js";
import { definePartition } from "../definition/partition.js";

/** Gives each core a number of LLC ways. Ways that nobody gets take no new lines. */
export interface WayQuotas {
  readonly type: "way-quotas";
  readonly ways: readonly number[];
  /** Powers off the ways that nobody gets. Without it, all ways are on. */
  readonly gate?: boolean;
}

export const wayQuotas: PartitionKind<WayQuotas> = definePartition<WayQuotas>({
  type: "way-quotas",
  fields: ["ways"],
  judge(fields, { cores, llc }) {
    const ways = perCore(fields, "ways", cores).map((quota, core) => {
      if (isWhole(quota, 1, Infinity)) return quota;
      const found = typeof quota === "string" ? shown(quota) : `${shown(quota)} ways`;
      return refuse(`core ${core} gets ${found}, but needs a whole number, 1 or more`);
    });
    expectRoom("quotas", sum(ways), llc.ways, "ways");
    return { type: "way-quotas", ways };
  },
  allocations: (command) => command.ways.map((ways) => ({ ways })),
  inUse: ({ ways }) => ({ ways: sum(ways) }),
  text: ({ ways }) => `ways ${ways}`,
});
