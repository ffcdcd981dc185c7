import * as z from "zod";
import { MIB } from "../../../base/settings/quantities.js";
import { defineWorkload, footprint } from "../program/workload.js";
import { itemsIn, shapeParameters, visit } from "./shape.js";
import { zipfRanks } from "./zipf.js";

export const zipfReuse = defineWorkload({
  id: "zipf-reuse",
  summary:
    "Reuses the item at LRU position k of a random set in proportion to 1/k^skew, as in Kotera's model",
  parameters: shapeParameters.extend({
    size: footprint(MIB, "The cache that it is shaped for", 8),
    ways: z.int().min(1).max(1024).default(32).describe("That cache's ways"),
    skew: z.number().min(0).max(16).default(2).describe("The exponent"),
    fresh: z
      .number()
      .min(0)
      .max(1)
      .default(0)
      .describe("The share of accesses to items never seen"),
  }),
  tableBytesOf: (parameters) => 8 * itemsIn(parameters),
  run(cpu, parameters, random) {
    const { ways, skew, fresh, stride } = parameters;
    const sets = Math.ceil(itemsIn(parameters) / ways);
    const nextDepth = zipfRanks(ways, skew, random);
    // Item n of a set is n × sets + set, so that a cache with so many sets keeps them together.
    const stacks = new Uint32Array(sets * ways).map((_, slot) => slot % ways);
    const unseen = new Uint32Array(sets).fill(ways);
    const perSet = Math.min(2 ** 32, Math.floor(2 ** 46 / stride / sets));
    return visit(cpu, parameters, random, () => {
      const set = random.below(sets);
      const top = set * ways;
      const isFresh = fresh > 0 && random.fraction() < fresh;
      const from = top + (isFresh ? ways - 1 : nextDepth());
      const item = isFresh ? unseen[set]++ % perSet : stacks[from];
      for (let slot = from; slot > top; slot--) stacks[slot] = stacks[slot - 1];
      stacks[top] = item;
      return item * sets + set;
    });
  },
});
