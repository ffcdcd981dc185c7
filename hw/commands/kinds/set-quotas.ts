import { sum } from "../../contract/counts.js";
import { setCount } from "../../contract/geometry.js";
import { perCore, refuse, whole } from "../definition/conditions.js";
import type { PartitionKind } from "../definition/kind.js";
import { definePartition, rounded } from "../definition/partition.js";

/** Way quotas that differ from set to set. */
export interface SetQuotas {
  readonly type: "set-quotas";
  /** Per core, then per set. */
  readonly ways: readonly (readonly number[])[];
}

export const setQuotas: PartitionKind<SetQuotas> = definePartition<SetQuotas>({
  type: "set-quotas",
  fields: ["ways"],
  judge(fields, { cores, llc, line, pinning }) {
    const [sets, room] = [setCount(llc, line), llc.ways - pinning.popWays];
    const ways = perCore(fields, "ways", cores).map((bySet, core) =>
      Array.isArray(bySet) && bySet.length === sets
        ? Array.from(bySet, (own, set) => whole(own, `core ${core}'s quota of set ${set}`, 0, room))
        : refuse(`core ${core} needs a list of ${sets} quotas, one for each set`),
    );
    for (let set = 0; set < sets; set++) {
      const total = sum(ways.map((bySet) => bySet[set]));
      if (total !== room)
        refuse(`the quotas of set ${set} add up to ${total}, not to its ${room} ways`);
    }
    return { type: "set-quotas", ways };
  },
  allocations: ({ ways }) => ways.map((bySet) => ({ meanWays: mean(bySet) })),
  text: ({ ways }) => `quotas by set, on average ${ways.map(mean).map(rounded)}`,
});

function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}
