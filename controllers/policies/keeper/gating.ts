import { connect, type MonoTypeOperatorFunction, scan, zip } from "rxjs";
import type { MachineDescription } from "../../../hw/contract/description.js";
import type { CoreSample } from "../../../hw/contract/sample.js";
import { optimalWithin } from "../../allocators/optimal.js";
import type { DataLevel } from "../multi-level/ladders.js";
import type { Signal } from "./evidence.js";
import { hitsUnder } from "./outlook.js";
import { type Ranking, ranksOf } from "./ranks.js";
import {
  type Demand,
  type Gated,
  gatedCaches,
  hitsIn,
  llcOptions,
  type Option,
  privateOptions,
  sizeAt,
} from "./sizes.js";

/** The allowed slowdown is shared out among the caches in so many equal parts. */
const BUDGET_PARTS = 32;

interface Sizing extends Ranking {
  readonly levels: readonly DataLevel[];
  readonly decay: number;
  readonly patience: number;
  readonly minPerformance: number;
}

interface Past {
  /** By cache, and then by each core that uses it. */
  readonly demands: readonly (readonly Demand[])[];
  /** By epoch and cache: the place of the wanted size among that cache's. */
  readonly wanted: readonly (readonly number[])[];
}

/** Adds, for each cache, the largest size that any of the last `patience` epochs wanted: it grows at once, and shrinks late. */
export function withSizes(
  machine: MachineDescription,
  sizing: Sizing,
): MonoTypeOperatorFunction<Signal> {
  const caches = gatedCaches(machine, sizing.levels);
  const start: Past = {
    demands: caches.map(() => []),
    wanted: [caches.map(({ sizes }) => sizes.length - 1)],
  };
  const added = (past: Demand | undefined, core: CoreSample, cache: Gated): Demand => {
    const aged = (before = 0, latest = 0): number => before * sizing.decay + latest;
    const hits = hitsIn(cache, core, machine);
    return {
      hits: cache.sizes.map((_, rung) => aged(past?.hits[rung], hits[rung])),
      cycles: aged(past?.cycles, core.cycles),
      llcMisses: aged(past?.llcMisses, core.llc.misses),
    };
  };
  const next = (past: Past, signal: Signal): Past => {
    const { sample } = signal;
    const demands = caches.map((cache, i) =>
      (cache.core === undefined ? sample.cores : [sample.cores[cache.core]]).map((core, user) =>
        added(past.demands[i][user], core, cache),
      ),
    );
    const options = caches.map((cache, i) =>
      cache.level === "llc"
        ? llcOptions(cache, demands[i], rankedHits(signal, sizing, machine), sample, machine)
        : privateOptions(cache, demands[i][0], sample, machine),
    );
    const rungs = thriftiest(options, 1 / sizing.minPerformance - 1);
    return { demands, wanted: [...past.wanted, rungs].slice(-sizing.patience) };
  };
  return connect((signals$) =>
    zip(signals$, signals$.pipe(scan(next, start)), (signal, { wanted }) => ({
      ...signal,
      sizes: caches.map((cache, i) => sizeAt(cache, Math.max(...wanted.map((rungs) => rungs[i])))),
    })),
  );
}

/**
 * Which option to take for each cache: those that do the same work on the least energy, within one slowdown for all
 * together. A cache's last option is its full size, and a tie goes to the larger size.
 */
export function thriftiest(caches: readonly (readonly Option[])[], budget: number): number[] {
  if (caches.length === 0) return [];
  const choices = caches.map((options) =>
    Array.from({ length: BUDGET_PARTS + 1 }, (_, parts) =>
      options.reduceRight(
        (best, { slowdown, joules }, rung) =>
          slowdown <= (budget * parts) / BUDGET_PARTS && joules < options[best].joules
            ? rung
            : best,
        options.length - 1,
      ),
    ),
  );
  const savings = choices.map((rungs, i) =>
    rungs.map((rung) => caches[i][rungs[0]].joules - caches[i][rung].joules),
  );
  const bounds = { least: caches.map(() => 0), most: caches.map(() => BUDGET_PARTS) };
  return optimalWithin(savings, BUDGET_PARTS, bounds).map((parts, i) => choices[i][parts]);
}

/** Per core: its sampled hits in a cycle, if the lines were ranked anew in so many ways. */
function rankedHits(
  { cores }: Signal,
  ranking: Ranking,
  machine: MachineDescription,
): (ways: number) => number[] {
  if (ranking.revision === 1) return () => cores.map(() => 0);
  const ranks = ranksOf(cores, ranking, machine);
  return (ways) =>
    hitsUnder(ranks, ways, cores, machine).map((hits, i) => hits / Math.max(1, cores[i].cycles));
}
