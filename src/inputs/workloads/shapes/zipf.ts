import * as z from "zod";
import type { Random } from "../../../../hw/tables/random.js";
import { MIB } from "../../../base/settings/quantities.js";
import { defineWorkload, footprint } from "../program/workload.js";
import { itemsIn, shapeParameters, visit } from "./shape.js";

export const zipf = defineWorkload({
  id: "zipf",
  summary: "Picks the item of rank k in proportion to 1/k^skew: cache-friendly, gains diminishing",
  parameters: shapeParameters.extend({
    size: footprint(4 * MIB, "The array", 8),
    skew: z.number().min(0).max(8).default(0.9).describe("The exponent; 0 is uniform"),
  }),
  tableBytesOf: (parameters) => 8 * itemsIn(parameters),
  run(cpu, parameters, random) {
    return visit(cpu, parameters, random, zipfRanks(itemsIn(parameters), parameters.skew, random));
  },
});

/** Draws ranks from 0, rank k in proportion to 1 / (k + 1)^skew. */
export function zipfRanks(count: number, skew: number, random: Random): () => number {
  const cumulative = new Float64Array(count);
  let total = 0;
  for (let rank = 0; rank < count; rank++) {
    total += (rank + 1) ** -skew;
    cumulative[rank] = total;
  }
  return () => firstAbove(cumulative, random.fraction() * total);
}

function firstAbove(rising: Float64Array, value: number): number {
  let from = 0;
  let to = rising.length - 1;
  while (from < to) {
    const middle = (from + to) >>> 1;
    if (rising[middle] > value) to = middle;
    else from = middle + 1;
  }
  return from;
}
