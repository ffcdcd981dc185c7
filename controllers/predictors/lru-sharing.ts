import { sum } from "../../hw/contract/counts.js";

/** Ways that the same cores may fill. */
export interface Region {
  readonly ways: number;
  readonly cores: readonly number[];
}

/** A core's misses in a unit of time, while it holds so many ways. */
export type Inflow = (ways: number) => number;

/**
 * How LRU shares a cache: each core holds what it brought in during the time that the cache takes to
 * fill. A core spreads its lines evenly over the ways that it may fill, and each region has a time
 * of its own.
 *
 * Gives each core's ways after every step. With one region, those are the shares of smaller caches.
 */
export function fill(
  regions: readonly Region[],
  inflows: readonly Inflow[],
  stepsPerWay: number,
): number[][] {
  const reach = inflows.map((_, core) =>
    sum(regions.map(({ ways, cores }) => (cores.includes(core) ? ways : 0))),
  );
  let open = regions.map((region) => ({ ...region, room: region.ways }));
  let held = inflows.map(() => 0);
  const steps = [held];
  while (open.length > 0) {
    const misses = inflows.map((inflow, core) => inflow(held[core]) / reach[core]);
    // Once nobody misses, it no longer matters who has the rest.
    const isQuiet = open.every(({ cores }) => cores.every((core) => misses[core] === 0));
    const perWay = isQuiet ? misses.map(() => 1) : misses;
    const flows = open.map(({ ways, cores }) => ways * sum(cores.map((core) => perWay[core])));
    const time = Math.min(
      1 / stepsPerWay / sum(flows),
      ...open.map(({ room }, i) => room / flows[i]),
    );
    held = [...held];
    for (const [i, region] of open.entries()) {
      for (const core of region.cores) held[core] += perWay[core] * region.ways * time;
      region.room -= flows[i] * time;
    }
    open = open.filter(({ room }) => room > 1e-9);
    steps.push(held);
  }
  return steps;
}

/** Each core's ways, as lists, grouped by who shares them. */
export function regionsOf(allowed: readonly (readonly number[])[]): Region[] {
  const regions = new Map<string, Region>();
  for (const way of new Set(allowed.flat())) {
    const cores = [...allowed.keys()].filter((core) => allowed[core].includes(way));
    regions.set(String(cores), { ways: (regions.get(String(cores))?.ways ?? 0) + 1, cores });
  }
  return [...regions.values()];
}
