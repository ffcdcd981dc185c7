import type { WayList } from "../cache/tag-array.js";
import type { Geometry } from "../contract/geometry.js";
import type { Random } from "../random.js";

/** Ranks the lines of one cache. The cache fills an empty way without asking for a victim. */
export interface Replacement {
  hit(set: number, way: number): void;
  fill(set: number, way: number): void;
  /** One of the candidates, which are never none. */
  victim(set: number, candidates: WayList): number;
}

export interface ReplacementRule {
  readonly summary: string;
  create(geometry: Geometry, random: Random): Replacement;
}
