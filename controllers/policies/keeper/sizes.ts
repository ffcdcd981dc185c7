import type { CommandOf } from "../../../hw/contract/command.js";
import { sum } from "../../../hw/contract/counts.js";
import { coreOf, type MachineDescription } from "../../../hw/contract/description.js";
import { type Activity, energyOf } from "../../../hw/contract/energy.js";
import { setsPerSample } from "../../../hw/contract/geometry.js";
import type { CoreSample, Sample } from "../../../hw/contract/sample.js";
import { optimal } from "../../allocators/optimal.js";
import { gainsOf } from "../../signals/miss-curve.js";
import { type DataLevel, type Ladder, laddersOf } from "../multi-level/ladders.js";
import { countsOf } from "../multi-level/level-counts.js";
import { mostStall } from "./stalls.js";

export type Size = CommandOf<"resize">;

/** What one cache would cost at one size, against its full size. */
export interface Option {
  /** The time that it adds to the mean core, as a share. */
  readonly slowdown: number;
  /** For the work of the last epoch, by the whole system. */
  readonly joules: number;
}

/** One core's use of one cache: sums over epochs, in which the earlier ones count less. A new phase does not clear them. */
export interface Demand {
  /** For each of the cache's sizes, smallest first: the hits that it has beyond the size before, by the shadow tags. */
  readonly hits: readonly number[];
  readonly cycles: number;
  readonly llcMisses: number;
}

/** A cache that may be gated. The LLC has no core. */
export interface Gated extends Ladder {
  readonly core?: number;
}

/** The shadow tags that tell what these levels would lose at a smaller size. */
export function monitorsOf(levels: readonly DataLevel[]): ("umon" | "way-counters")[] {
  return [...new Set(levels.map((level) => (level === "llc" ? "umon" : "way-counters")))];
}

export function gatedCaches(machine: MachineDescription, levels: readonly DataLevel[]): Gated[] {
  const laddersAt = (core: number): Ladder[] =>
    laddersOf(coreOf(machine, core), true).filter(({ level }) => levels.includes(level));
  const privates = Array.from({ length: machine.cores }, (_, core) =>
    laddersAt(core).flatMap((ladder) => (ladder.level === "llc" ? [] : { ...ladder, core })),
  );
  return [...laddersAt(0).filter(({ level }) => level === "llc"), ...privates.flat()];
}

/** The command for one of a cache's sizes, by default the full one. */
export function sizeAt({ level, core, sizes }: Gated, rung = sizes.length - 1): Size {
  const { sets, ways } = sizes[rung];
  return core === undefined
    ? { type: "resize", level, ways }
    : { type: "resize", level, core, ways, sets };
}

export function sameSize(a: Size, b: Size): boolean {
  return a.ways === b.ways && a.sets === b.sets;
}

export function llcWaysIn(sizes: readonly Size[], machine: MachineDescription): number {
  return sizes.find(({ level }) => level === "llc")?.ways ?? machine.llc.ways;
}

/** One epoch's `hits`. The LLC's are those of the sampled sets, and a private cache's are scaled up to all sets. */
export function hitsIn(
  cache: Gated,
  core: CoreSample,
  machine: MachineDescription,
): readonly number[] {
  if (cache.core === undefined) return core.umon?.hits ?? [];
  if (!core["way-counters"]) return [];
  const [counts] = countsOf(coreOf(machine, cache.core), [cache], core, 0);
  return gainsOf(counts?.misses ?? []);
}

/**
 * Smallest first. It counts on the best partition under LRU, whose shadow tags show what uneven sets lose. Ranks also get hits
 * from a loop that only partly fits, so what a smaller size loses of those is added. `rankedHits` is per core and cycle.
 */
export function llcOptions(
  cache: Gated,
  demands: readonly Demand[],
  rankedHits: (ways: number) => readonly number[],
  sample: Sample,
  machine: MachineDescription,
): Option[] {
  const { energy } = machine;
  const stalls = demands.map((own) => mostStall(own, machine));
  const gains = demands.map(({ hits }, core) => hits.map((count) => count * stalls[core]));
  const hitsWith = (ways: number): { underLru: number; beyond: number }[] => {
    const ranked = rankedHits(ways);
    return optimal(gains, { ways, minWays: 0 }).map((own, core) => {
      const underLru = sum(demands[core].hits.slice(0, own));
      return { underLru, beyond: Math.max(0, ranked[core] * demands[core].cycles - underLru) };
    });
  };
  const bySize = cache.sizes.map(({ ways }) => hitsWith(ways));
  const withAll = bySize[bySize.length - 1];

  return cache.sizes.map((llc, rung) => {
    const lost = bySize[rung].map(
      ({ underLru, beyond }, core) =>
        withAll[core].underLru - underLru + Math.max(0, withAll[core].beyond - beyond),
    );
    const slowdown = sum(lost.map((count, core) => count * stalls[core])) / demands.length;
    const misses = lost.map(
      (n, i) => (n * sample.cores[i].cycles) / Math.max(1, demands[i].cycles),
    );
    const inMemory = (sum(misses) * setsPerSample(machine) * energy.memory.accessNj) / 1e9;
    const joules = joulesOf({ ...sample, active: { llc } }, slowdown, machine) + inMemory;
    return { slowdown, joules };
  });
}

/** Smallest first. Each added miss is taken to stall the core until the next level answers. */
export function privateOptions(
  { level, core = 0, sizes }: Gated,
  { hits, cycles }: Demand,
  sample: Sample,
  machine: MachineDescription,
): Option[] {
  const own = coreOf(machine, core);
  const counts = sample.cores[core];
  const next = level === "l1d" && counts.l2 ? "l2" : "llc";
  return sizes.map((size, rung) => {
    const missesPerCycle = Math.max(0, sum(hits.slice(rung + 1))) / Math.max(1, cycles);
    const slowdown = (missesPerCycle * (own[next] ?? own.llc).latency) / machine.cores;
    const added = missesPerCycle * counts.cycles;
    const resized: CoreSample = {
      ...counts,
      active: { ...counts.active, [level]: size },
      [level]: counts[level] && { ...counts[level], misses: counts[level].misses + added },
      [next]: counts[next] && { ...counts[next], accesses: counts[next].accesses + added },
    };
    const cores = sample.cores.with(core, resized);
    const joules = joulesOf({ ...sample, cores }, slowdown, machine);
    return { slowdown, joules };
  });
}

function joulesOf(activity: Activity, slowdown: number, machine: MachineDescription): number {
  return energyOf(machine, { ...activity, seconds: activity.seconds * (1 + slowdown) }).joules;
}
