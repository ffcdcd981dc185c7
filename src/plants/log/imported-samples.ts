import type { MachineDescription, PrivateLevel } from "../../../hw/contract/description.js";
import type { CacheCounts, CoreSample, Sample } from "../../../hw/contract/sample.js";
import { CACHE_COUNTERS, type Counter, type Counters } from "../../inputs/logs/parsing/counters.js";
import { type Interval, inOrder, type Place } from "../../inputs/logs/parsing/interval.js";

/**
 * Makes samples of a real machine's intervals. Such a log lacks counters that a simulation always
 * has. Those are left out, and since a controller may not expect that, reading one is noticed.
 */
export class ImportedSamples {
  /** The unknown counters that were read since this was last cleared. */
  readonly lacking = new Set<Counter | "seconds">();
  /** Places that came too late to be cores. */
  readonly latecomers = new Set<string>();

  constructor(
    private readonly machine: MachineDescription,
    private readonly names: readonly string[],
  ) {}

  placesIn({ places }: Interval): Place[] {
    return inOrder(
      places,
      this.names,
      (name) => this.latecomers.size < 3 && this.latecomers.add(name),
    );
  }

  sampleOf(
    { seconds, whole: { mhz, joules } }: Interval,
    places: readonly Place[],
    epoch: number,
  ): Sample {
    const sample = {
      epoch,
      seconds: seconds ?? Number.NaN,
      ...(mhz !== undefined && { mhz }),
      cores: places.map((place) => this.coreOf(place)),
      ...(joules !== undefined && seconds && { energy: { joules, watts: joules / seconds } }),
    };
    return this.withoutUnknown(sample, { seconds: "seconds" });
  }

  private coreOf({ counters, mask, bandwidth, umon }: Place): CoreSample {
    const {
      instructions = Number.NaN,
      cycles = Number.NaN,
      llcWays,
      occupancyBytes,
      memoryBytes,
    } = counters;
    const ratio = cycles === 0 && instructions >= 0 ? 0 : instructions / cycles;
    const levels: Partial<Record<PrivateLevel, CacheCounts>> = {};
    let llc = { accesses: 0, misses: 0, writebacks: 0 };
    for (const [level, names] of CACHE_COUNTERS) {
      const isCounted = Object.values(names).some((name) => counters[name] !== undefined);
      if (level === "llc") llc = this.cacheOf(counters, names);
      else if (isCounted) levels[level] = this.cacheOf(counters, names);
    }
    const core = {
      instructions,
      cycles,
      ipc: counters.ipc ?? ratio,
      ...levels,
      llc,
      ...(llcWays !== undefined && { ways: llcWays }),
      ...(mask !== undefined && { mask }),
      ...(bandwidth !== undefined && { bandwidth }),
      // A real machine's counter does not tell reads from writes.
      ...(memoryBytes !== undefined && {
        memory: { reads: Math.round(memoryBytes / this.machine.line), writes: 0 },
      }),
      ...(umon && { umon }),
      ...(occupancyBytes !== undefined && {
        occupancy: { lines: Math.round(occupancyBytes / this.machine.line) },
      }),
    };
    return this.withoutUnknown(core, {
      instructions: "instructions",
      cycles: "cycles",
      ipc: "ipc",
    });
  }

  private cacheOf(counters: Counters, names: Record<keyof CacheCounts, Counter>): CacheCounts {
    const [accesses, misses, writebacks] = [names.accesses, names.misses, names.writebacks].map(
      (name) => counters[name] ?? Number.NaN,
    );
    return this.withoutUnknown({ accesses, misses, writebacks }, names);
  }

  /** A field that is NaN becomes one that is not listed, and reads as undefined. */
  private withoutUnknown<Owner extends object>(
    owner: Owner,
    counters: Readonly<Record<string, Counter | "seconds">>,
  ): Owner {
    for (const [field, counter] of Object.entries(counters)) {
      if (!Number.isNaN(Reflect.get(owner, field))) continue;
      const get = (): undefined => void this.lacking.add(counter);
      Object.defineProperty(owner, field, { get, enumerable: false });
    }
    return owner;
  }
}
