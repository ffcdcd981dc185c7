import { connect, type MonoTypeOperatorFunction, scan, zip } from "rxjs";
import { sum } from "../../../hw/contract/counts.js";
import type { MachineDescription } from "../../../hw/contract/description.js";
import { energyOf } from "../../../hw/contract/energy.js";
import { setCount, setsPerSample } from "../../../hw/contract/geometry.js";
import type { Sample } from "../../../hw/contract/sample.js";
import { optimal } from "../../allocators/optimal.js";
import type { Signal } from "./evidence.js";
import { mostStall } from "./stalls.js";

/** Sums over epochs, in which the earlier ones count less. A new phase does not clear them. */
export interface Demand {
  /** By stack position, which unlike an age shows how unevenly the sets fill. */
  readonly hits: readonly number[];
  readonly cycles: number;
  readonly llcMisses: number;
}

interface Sizing {
  readonly decay: number;
  readonly patience: number;
  readonly minPerformance: number;
}

interface Past {
  readonly demands: readonly Demand[];
  readonly wanted: readonly number[];
}

/** Adds the most ways that any of the last `patience` epochs wanted: it grows at once, and shrinks late. */
export function withWays(
  machine: MachineDescription,
  { decay, patience, minPerformance }: Sizing,
): MonoTypeOperatorFunction<Signal> {
  const start: Past = { demands: [], wanted: [machine.llc.ways] };
  const next = (past: Past, { sample }: Signal): Past => {
    const demands = sample.cores.map(({ umon, cycles, llc }, core) => {
      const old = past.demands[core] ?? { hits: [], cycles: 0, llcMisses: 0 };
      return {
        hits: Array.from(
          { length: machine.llc.ways },
          (_, depth) => (old.hits[depth] ?? 0) * decay + (umon?.hits[depth] ?? 0),
        ),
        cycles: old.cycles * decay + cycles,
        llcMisses: old.llcMisses * decay + llc.misses,
      };
    });
    const ways = thriftiestWays(demands, sample, machine, minPerformance);
    return { demands, wanted: [...past.wanted, ways].slice(-patience) };
  };
  return connect((signals$) =>
    zip(signals$, signals$.pipe(scan(next, start)), (signal, { wanted }) => ({
      ...signal,
      ways: Math.max(...wanted),
    })),
  );
}

/**
 * The ways that do the same work on the least energy, of those that keep enough of its speed. It
 * counts on the hits of the best partition of them, which ranks should at least match.
 */
export function thriftiestWays(
  demands: readonly Demand[],
  sample: Sample,
  machine: MachineDescription,
  minPerformance: number,
): number {
  const { llc, line, energy } = machine;
  const stalls = demands.map((own) => mostStall(own, machine));
  const gains = demands.map(({ hits }, core) => hits.map((count) => count * stalls[core]));
  const hitsIn = (ways: number): number[] =>
    optimal(gains, { ways, minWays: 0 }).map((own, core) => sum(demands[core].hits.slice(0, own)));
  const withAll = hitsIn(llc.ways);

  let best = { ways: llc.ways, joules: Number.POSITIVE_INFINITY };
  for (let ways = llc.ways; ways > 0; ways--) {
    const lost = hitsIn(ways).map((hits, core) => withAll[core] - hits);
    const stretch = 1 + sum(lost.map((count, core) => count * stalls[core])) / demands.length;
    if (1 / stretch < minPerformance) break;
    const misses = lost.map(
      (n, i) => (n * sample.cores[i].cycles) / Math.max(1, demands[i].cycles),
    );
    const activity = {
      ...sample,
      seconds: sample.seconds * stretch,
      active: { llc: { sets: setCount(llc, line), ways } },
    };
    const inMemory = (sum(misses) * setsPerSample(machine) * energy.memory.accessNj) / 1e9;
    const joules = energyOf(machine, activity).joules + inMemory;
    if (joules < best.joules) best = { ways, joules };
  }
  return best.ways;
}
