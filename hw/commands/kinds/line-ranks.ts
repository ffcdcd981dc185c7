import { AGE_BANDS, LINE_KINDS, TOP_RANK } from "../../contract/ages.js";
import { perCore, refuse, whole } from "../definition/conditions.js";
import type { PartitionKind } from "../definition/kind.js";
import { definePartition } from "../definition/partition.js";

/** Says which lines go first, whoever owns them. */
export interface LineRanks {
  readonly type: "line-ranks";
  /** Per core, then per age band: from 0 to 255. The first is for lines that have had no hit. */
  readonly fresh: readonly (readonly number[])[];
  readonly reused: readonly (readonly number[])[];
}

export const lineRanks: PartitionKind<LineRanks> = definePartition<LineRanks>({
  type: "line-ranks",
  fields: LINE_KINDS,
  judge(fields, { cores }) {
    const [fresh, reused] = LINE_KINDS.map((kind) =>
      perCore(fields, kind, cores).map((ranks, core) =>
        Array.isArray(ranks) && ranks.length === AGE_BANDS
          ? Array.from(ranks, (rank) => whole(rank, `a ${kind} rank of core ${core}`, 0, TOP_RANK))
          : refuse(
              `core ${core} needs a list of ${AGE_BANDS} ${kind} ranks, one for each age band`,
            ),
      ),
    );
    return { type: "line-ranks", fresh, reused };
  },
  allocations: ({ fresh, reused }) =>
    fresh.map((own, core) => ({ ranks: `${own}/${reused[core]}` })),
  text: ({ fresh }) => `ranks, of new lines ${fresh.map(([first]) => first)}`,
});
