import { Random } from "../../../../hw/tables/random.js";
import { bestOf, type Method } from "../trials/method.js";
import { type Configuration, type Space, withRung } from "../trials/space.js";

/** Each size is uniform, and so is the choice among partitions. */
export function draw(space: Space, generator: Random): Configuration {
  const { cores, llc } = space.machine;
  const sized = space.axes.reduce(
    (from, axis) => withRung(from, axis, generator.below(space.rungCount(axis))),
    space.full,
  );
  if (!space.llcIsFree) return sized;
  // The partitions are the ways to choose where each core's share ends.
  const ends = new Set<number>();
  while (ends.size < cores) ends.add(1 + generator.below(llc.ways));
  const rising = [...ends].sort((a, b) => a - b);
  return space.withLlc(
    sized,
    rising.map((end, core) => end - (rising[core - 1] ?? 0)),
  );
}

export const random: Method = {
  id: "random",
  summary:
    "A configuration drawn with the seed, whatever the bound; with --draws, the best of several",
  cost: ({ options }) => ({ scores: options.draws }),
  async find(search) {
    const generator = new Random(search.seed);
    const drawn = Array.from({ length: search.options.draws }, () => draw(search.space, generator));
    return [{ configuration: await bestOf(search, drawn) }];
  },
};
