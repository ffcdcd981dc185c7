import { InputError } from "../../base/errors.js";
import { grouped } from "../../base/settings/quantities.js";
import type { PAIRINGS } from "../../setup/sweep-schema.js";
import type { Mix } from "./mixes.js";
import type { Region } from "./pool.js";

/** One region of each of a mix's programs, and the share of the time that they run together. */
export interface Pairing {
  readonly regions: readonly Region[];
  readonly weight: number;
}

const MOST_PAIRINGS = 1000;

/** Under either way, each region has its own weight in all. */
export function pairingsOf(mix: Mix, way: (typeof PAIRINGS)[number]): Pairing[] {
  const lists = mix.programs.map(({ regions }) => regions);
  if (way === "aligned") return aligned(lists);
  const count = lists.reduce((product, { length }) => product * length, 1);
  if (count > MOST_PAIRINGS) {
    throw new InputError(
      `the regions of the mix ${mix.name} pair in ${grouped(count)} ways, and the limit is ${grouped(MOST_PAIRINGS)}. Put "pairing: aligned" under sweep`,
    );
  }
  return lists.reduce<Pairing[]>(
    (so, list) =>
      so.flatMap(({ regions, weight }) =>
        list.map((next) => ({ regions: [...regions, next], weight: weight * next.weight })),
      ),
    [{ regions: [], weight: 1 }],
  );
}

/** Weights that differ by less are one. */
const ROUNDING = 1e-9;

/** As if all programs went through their regions side by side, each for its weight. */
function aligned(lists: readonly (readonly Region[])[]): Pairing[] {
  const places = lists.map(() => 0);
  const left = lists.map(([first]) => first.weight);
  const pairings: Pairing[] = [];
  while (places.every((at, i) => at < lists[i].length)) {
    const weight = Math.min(...left);
    pairings.push({ regions: lists.map((list, i) => list[places[i]]), weight });
    for (const [i, list] of lists.entries()) {
      left[i] -= weight;
      if (left[i] < ROUNDING) left[i] = list[++places[i]]?.weight;
    }
  }
  return pairings;
}
