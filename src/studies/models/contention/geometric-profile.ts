import * as z from "zod";
import { prob } from "../../../../controllers/predictors/contention.js";
import type { StackCounts } from "../../../../controllers/predictors/histogram.js";
import { sum } from "../../../../hw/contract/counts.js";
import { InputError } from "../../../base/errors.js";
import { whole } from "../../../base/settings/quantities.js";
import { defineModel } from "../definition/model.js";

/** The first position has one hit, and each further one `ratio` times the last. */
export function geometricProfile(ratio: number, ways: number): StackCounts {
  return {
    hits: Array.from({ length: ways }, (_, i) => ratio ** i),
    misses: ratio ** ways / (1 - ratio),
  };
}

/** The same hits and misses in all, with the hits in another ratio. */
function reshaped(base: StackCounts, ratio: number): StackCounts {
  const hits = base.hits.map((_, i) => ratio ** i);
  return { ...base, hits: hits.map((count) => (count * sum(base.hits)) / sum(hits)) };
}

const FACTORS = [1, 1.5, 2, 2.5, 3, 3.5, 4];
const RATIOS = [0.5, 0.6, 0.7, 0.8, 0.9, 1];

export const geometricProfileModel = defineModel({
  id: "geometric-profile",
  summary:
    "Chandra, Guo, Kim and Solihin's case study: what a co-runner's hits, misses and shape cost a made-up program",
  parameters: z.object({
    ratio: z
      .number()
      .gt(0)
      .lt(1)
      .default(0.9)
      .describe("Of each stack position's hits to those of the one before"),
    ways: whole(1, 64, 8).describe("Of the shared cache"),
  }),
  example: "",
  whyUnverifiable: "its programs are made up",
  async predict({ request }, { ratio, ways }) {
    if (request.cores || request.curves !== undefined) {
      throw new InputError("geometric-profile makes up its programs, and takes none of yours");
    }
    const base = geometricProfile(ratio, ways);
    const rivals = [
      ...FACTORS.map((value) => ({
        name: "hits times",
        value,
        rival: { ...base, hits: base.hits.map((hits) => hits * value) },
      })),
      ...FACTORS.map((value) => ({
        name: "misses times",
        value,
        rival: { ...base, misses: base.misses * value },
      })),
      ...RATIOS.map((value) => ({ name: "ratio", value, rival: reshaped(base, value) })),
    ];
    return {
      rows: rivals.map(({ rival, ...row }) => ({
        ...row,
        extraMisses: prob([base, rival])[0] - base.misses,
      })),
      summary: { missesAlone: base.misses },
    };
  },
});
