import type { CommandOf } from "../../../hw/contract/command.js";
import type { HardwareDefinition } from "../../../hw/contract/hardware.js";
import { maskOfWays } from "../../../hw/contract/masks.js";

/** Programs that share one mask. */
export interface Cluster {
  readonly members: readonly number[];
  readonly ways: number;
}

export const CAT: HardwareDefinition = { enforcement: "way-mask", command: "way-masks" };

/** Side by side from way 0, in the order of their lowest cores. */
export function masksOf(clusters: readonly Cluster[]): CommandOf<"way-masks"> {
  const masks: string[] = [];
  let next = 0;
  const ordered = clusters.toSorted((a, b) => Math.min(...a.members) - Math.min(...b.members));
  for (const { members, ways } of ordered) {
    const mask = maskOfWays(Array.from({ length: ways }, () => next++));
    for (const core of members) masks[core] = mask;
  }
  return { type: "way-masks", masks };
}

/** Each from way 0, so that a wider mask includes every narrower one. */
export function nestedMasks(ways: readonly number[]): CommandOf<"way-masks"> {
  return { type: "way-masks", masks: ways.map((count) => maskOfWays([...Array(count).keys()])) };
}

export function allTogether(cores: number, ways: number): Cluster[] {
  return [{ members: Array.from({ length: cores }, (_, core) => core), ways }];
}
