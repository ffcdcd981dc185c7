import { sum } from "../../contract/counts.js";
import { perCore, refuse, shares } from "../definition/conditions.js";
import type { PartitionKind } from "../definition/kind.js";
import { definePartition, rounded } from "../definition/partition.js";

/** Says whose line a miss evicts, by chance. */
export interface EvictionProbabilities {
  readonly type: "eviction-probabilities";
  readonly probabilities: readonly number[];
}

export const evictionProbabilities: PartitionKind<EvictionProbabilities> =
  definePartition<EvictionProbabilities>({
    type: "eviction-probabilities",
    fields: ["probabilities"],
    judge(fields, { cores }) {
      const probabilities = shares(perCore(fields, "probabilities", cores), "probability");
      const total = sum(probabilities);
      if (Math.abs(total - 1) > 1e-6) refuse(`the probabilities add up to ${total}, not to 1`);
      return { type: "eviction-probabilities", probabilities };
    },
    allocations: ({ probabilities }) =>
      probabilities.map((evictionProbability) => ({ evictionProbability })),
    text: ({ probabilities }) => `eviction probabilities ${probabilities.map(rounded)}`,
  });
