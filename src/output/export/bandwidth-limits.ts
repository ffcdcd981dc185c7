import { InputError } from "../../base/errors.js";
import { MIB } from "../../base/settings/quantities.js";
import { distinctNames, type Interval, type Place } from "../../inputs/logs/parsing/interval.js";
import type { BandwidthControl } from "../../inputs/machines/resctrl.js";

/** Of a real machine, whose log does not tell. */
const LINE_BYTES = 64;

/** In bytes a second. */
const UNITS = { "eighths of a GB/s": 1e9 / 8, "MiB/s": MIB } as const;

/** The most traffic that each core of a log would draw with no limit. */
export class PeakTraffic {
  private readonly peaks = new Map<string, number>();

  /** `wasLimited` says whether the log's limits were in force, as those of a replay were not. */
  constructor(private readonly wasLimited: boolean) {}

  add({ places, seconds }: Interval): void {
    for (const [i, name] of distinctNames(places).entries()) {
      const { counters, bandwidth = 100 } = places[i];
      const { llcMisses, memoryBytes = llcMisses && llcMisses * LINE_BYTES } = counters;
      if (!seconds || memoryBytes === undefined) continue;
      const rate = memoryBytes / seconds / (this.wasLimited ? bandwidth / 100 : 1);
      this.peaks.set(name, Math.max(rate, this.peaks.get(name) ?? 0));
    }
  }

  /** Each core's limit in the machine's own unit. */
  limitsFor(places: readonly Place[], { unit, least, step, most }: BandwidthControl): number[] {
    const names = distinctNames(places);
    return places.map(({ bandwidth = 100 }, i) => {
      if (bandwidth === 100) return most;
      const amount =
        unit === "percent" ? bandwidth : (this.of(names[i]) * bandwidth) / 100 / UNITS[unit];
      // The kernel rounds up as well.
      return Math.min(most, Math.max(least, step * Math.ceil(amount / step)));
    });
  }

  private of(name: string): number {
    const peak = this.peaks.get(name);
    if (peak !== undefined) return peak;
    throw new InputError(
      `the machine limits bandwidth in bytes a second, and the log has no traffic of ${name} to take a percentage of. It needs duration_s, and memory_traffic_bytes or llc_misses`,
    );
  }
}
