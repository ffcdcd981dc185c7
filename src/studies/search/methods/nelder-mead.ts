import { evenSplit } from "../../../../controllers/allocators/even-split.js";
import { llcWaysOf } from "../../../../controllers/policies/multi-level/ladders.js";
import { sum } from "../../../../hw/contract/counts.js";
import { Random } from "../../../../hw/tables/random.js";
import { bestOf, type Method, type Search } from "../trials/method.js";
import type { Score } from "../trials/score.js";
import { type Configuration, type Space, withRung } from "../trials/space.js";
import { draw } from "./random.js";
import { type Landscape, type Point, stepSimplex, verticesAt } from "./simplex.js";

function pointOf(space: Space, { sizes }: Configuration): Point {
  const llc = space.llcIsFree ? sizes.map(llcWaysOf) : [];
  return [...space.axes.map(({ core, step }) => sizes[core][step]), ...llc];
}

/** Rounded and clamped. While the LLC is overdrawn, the largest share gives a way back. */
function configurationAt(space: Space, point: Point): Configuration {
  const clamp = (value: number, least: number, most: number): number =>
    Math.min(most, Math.max(least, Math.round(value)));
  const sized = space.axes.reduce(
    (from, axis, i) => withRung(from, axis, clamp(point[i], 0, space.rungCount(axis) - 1)),
    space.full,
  );
  if (!space.llcIsFree) return sized;
  const most = space.machine.llc.ways;
  const ways = point.slice(space.axes.length).map((value) => clamp(value, 1, most));
  while (sum(ways) > most) ways[ways.indexOf(Math.max(...ways))]--;
  return space.withLlc(sized, ways);
}

/** From the full machine and random others, until all vertices round to one configuration. */
async function descend(search: Search, restart: number): Promise<Configuration> {
  const { space, options } = search;
  const generator = new Random(search.seed, restart);
  const start = pointOf(
    space,
    space.withLlc(space.full, evenSplit(space.machine.llc.ways, space.machine.cores)),
  );
  const landscape: Landscape<Score> = {
    valueAt: (point) => search.score(configurationAt(space, point)),
    rank: search.rank,
  };
  let simplex = await verticesAt(
    [start, ...start.map(() => pointOf(space, draw(space, generator)))],
    landscape,
  );
  for (let step = 0; step < options.iterations; step++) {
    if (new Set(simplex.map(({ point }) => space.nameOf(configurationAt(space, point)))).size === 1)
      break;
    simplex = await stepSimplex(simplex, landscape);
  }
  return configurationAt(space, simplex[0].point);
}

export const nelderMead: Method = {
  id: "nelder-mead",
  summary:
    "Simplex searches from the full machine and random configurations; the best of the restarts",
  cost({ space, options: { restarts, iterations } }) {
    const dimensions = pointOf(space, space.full).length;
    const visits = 1 + restarts * (dimensions + iterations * (dimensions + 2));
    return { scores: Math.min(visits, space.count(true)) };
  },
  async find(search) {
    const { space, options } = search;
    const found = await Promise.all(
      Array.from({ length: options.restarts }, (_, restart) => descend(search, restart)),
    );
    return [
      { configuration: await bestOf(search, options.compose ? found : [...found, space.full]) },
    ];
  },
};
