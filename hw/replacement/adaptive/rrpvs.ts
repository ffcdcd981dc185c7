import * as z from "zod";
import type { Geometry } from "../../contract/geometry.js";
import type { PartSettings } from "../../contract/ids.js";
import type { Replacement } from "../../seams/replacement.js";
import type { WayList } from "../../tables/tag-array.js";

export const rripSettings = z.object({
  hit: z
    .enum(["zero", "decrement"])
    .default("zero")
    .describe("What a hit does to a line's predicted wait"),
  fill: z
    .enum(["long", "distant"])
    .default("long")
    .describe("The predicted wait that srrip gives a new line: the paper's, or the longest"),
});

declare module "../../contract/ids.js" {
  interface PartSettings {
    readonly rrip: Readonly<z.output<typeof rripSettings>>;
  }
}

const DISTANT = 3;

/** The first of these ways that has the highest value. */
export function highest(
  values: ArrayLike<number>,
  base: number,
  { ways, length }: WayList,
): number {
  let best = ways[0];
  for (let i = 1; i < length; i++) if (values[base + ways[i]] > values[base + best]) best = ways[i];
  return best;
}

/** Jaleel et al.'s re-reference prediction values, of two bits. Only a fill's candidates age. */
export class Rrpvs implements Replacement {
  private readonly values: Uint8Array;
  private readonly ways: number;

  constructor(
    { sets, ways }: Geometry,
    private readonly onHit: PartSettings["rrip"]["hit"],
  ) {
    this.ways = ways;
    this.values = new Uint8Array(sets * ways);
  }

  hit(set: number, way: number): void {
    const slot = set * this.ways + way;
    this.values[slot] = this.onHit === "zero" ? 0 : Math.max(0, this.values[slot] - 1);
  }

  fill(set: number, way: number): void {
    this.values[set * this.ways + way] = DISTANT - 1;
  }

  fillDistant(set: number, way: number): void {
    this.values[set * this.ways + way] = DISTANT;
  }

  victim(set: number, candidates: WayList): number {
    const { values } = this;
    const base = set * this.ways;
    const victim = highest(values, base, candidates);
    const age = DISTANT - values[base + victim];
    for (let i = 0; age > 0 && i < candidates.length; i++) values[base + candidates.ways[i]] += age;
    return victim;
  }
}
