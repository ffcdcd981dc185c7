import type { Replacement } from "../../seams/replacement.js";
import { EMPTY } from "../../tables/sentinels.js";
import { type TagArray, WayList } from "../../tables/tag-array.js";

/** The full ways of a set, so that filling them in turn carries their ranking over, if it can be. */
export function inOrderOfEviction(
  array: TagArray,
  order: Replacement | undefined,
  set: number,
): number[] {
  const left = new WayList(array.ways);
  for (let way = 0; way < array.ways; way++) {
    if (array.tags[set * array.ways + way] !== EMPTY) left.add(way);
  }
  return Array.from({ length: left.length }, () => {
    const victim = order?.victim(set, left) ?? left.ways[0];
    const at = left.ways.indexOf(victim);
    left.ways.copyWithin(at, at + 1, left.length--);
    return victim;
  });
}
