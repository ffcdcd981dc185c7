import type { MachineDescription } from "../contract/description.js";
import type { CoreCounts, LlcEvent } from "../contract/sample.js";
import { Access } from "../seams/monitor.js";
import { CacheCounters } from "../seams/port.js";

/** What the LLC counts of each core. */
export class LlcCounts {
  /** Per core. A write-back counts for the line's owner, whoever evicts it. */
  readonly counters: readonly CacheCounters[];
  /** Per core: lines held now. */
  readonly lines: Int32Array;
  /** Summed over cores, for the epoch clock. */
  accesses = 0;
  misses = 0;
  private readonly tallies = new Map<LlcEvent, Float64Array>();

  constructor(readonly machine: MachineDescription) {
    const { cores, l2, llc } = machine;
    this.counters = Array.from({ length: cores }, () => new CacheCounters());
    this.lines = new Int32Array(cores);
    if (llc.prefetcher !== "none" || (l2?.prefetcher ?? "none") !== "none") {
      this.tally("prefetchLookups");
      this.tally("prefetchMisses");
    }
  }

  countsOf(core: number): Pick<CoreCounts, "llc" | "llcEvents"> {
    const llc = { ...this.counters[core] };
    const events = [...this.tallies].map(([event, counts]) => [event, counts[core]]);
    return events.length > 0 ? { llc, llcEvents: Object.fromEntries(events) } : { llc };
  }

  tally(event: LlcEvent): Float64Array {
    const counts = this.tallies.get(event) ?? new Float64Array(this.machine.cores);
    this.tallies.set(event, counts);
    return counts;
  }

  protected count(access: Access, core: number, misses: number): void {
    if (access === Access.Prefetch) {
      this.tally("prefetchLookups")[core]++;
      this.tally("prefetchMisses")[core] += misses;
      return;
    }
    this.counters[core].accesses++;
    this.counters[core].misses += misses;
    this.accesses++;
    this.misses += misses;
  }
}
