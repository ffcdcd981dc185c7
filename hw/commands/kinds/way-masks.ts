import { maskOfWays, waysOfMask } from "../../contract/masks.js";
import { perCore, refuse } from "../definition/conditions.js";
import type { PartitionKind } from "../definition/kind.js";
import { definePartition } from "../definition/partition.js";

/** Names the LLC ways that each core may fill. Masks may overlap and need not be contiguous. */
export interface WayMasks {
  readonly type: "way-masks";
  /** Hexadecimal text such as `0xff00`, since 64 ways do not fit a number. Bit 0 is way 0. */
  readonly masks: readonly string[];
  readonly gate?: boolean;
}

export const wayMasks: PartitionKind<WayMasks> = definePartition<WayMasks>({
  type: "way-masks",
  fields: ["masks"],
  judge(fields, { cores, llc }) {
    const masks = perCore(fields, "masks", cores).map((mask, core) => {
      const ways = typeof mask === "string" ? waysOfMask(mask) : undefined;
      const subject = `the mask ${String(mask)} of core ${core}`;
      if (!ways) refuse(`${subject} is not hexadecimal text, such as "0xff00"`);
      if (ways.length === 0) refuse(`${subject} has no way`);
      if (ways[ways.length - 1] >= llc.ways) {
        refuse(`${subject} is wider than the LLC's ${llc.ways} ways`);
      }
      return maskOfWays(ways);
    });
    return { type: "way-masks", masks };
  },
  allocations: ({ masks }) => masks.map((mask) => ({ ways: waysOfMask(mask)?.length, mask })),
  inUse: ({ masks }) => ({ ways: new Set(masks.flatMap((mask) => waysOfMask(mask) ?? [])).size }),
  text: ({ masks }) => `masks ${masks}`,
});
