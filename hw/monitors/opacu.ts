import type { BurstCounts } from "../contract/readings.js";
import { Kind } from "../core/references.js";
import { type Demand, watchDemands } from "./demands.js";
import type { MonitorKind } from "./monitor.js";

/**
 * Moretó's burst counters for one core. A load that would miss with so many ways starts a burst,
 * unless it lies within a window of the last start. The last counter follows the real misses.
 */
export class Bursts {
  private readonly counts: Float64Array;
  /** The instruction count at which each counter's burst is over. */
  private readonly overAt: Float64Array;
  private readonly inFlight: { readonly instructions: number; readonly filledAt: number }[] = [];
  private readonly occupancy = { sum: 0, count: 0 };
  /** The instructions that get in behind a missing load before its data is back, on average. */
  private window: number;
  private missCycles = 0;
  private lastFill = 0;

  constructor(
    private readonly ways: number,
    private readonly rob: number,
  ) {
    this.counts = new Float64Array(ways + 1);
    this.overAt = new Float64Array(ways + 1);
    this.window = rob;
  }

  dispatched({ kind, depth, isHit, instructions }: Demand): void {
    if (kind === Kind.Store) return;
    for (let counter = 0; counter < depth; counter++) this.miss(counter, kind, instructions);
    if (!isHit) this.miss(this.ways, kind, instructions);
  }

  issued({ kind, isHit, cycle, doneAt, memoryCycles, instructions }: Demand, now: number): void {
    this.measureWindow(cycle, now);
    if (kind === Kind.Store || isHit) return;
    this.missCycles += Math.max(0, Math.min(memoryCycles, doneAt - this.lastFill));
    this.lastFill = Math.max(this.lastFill, doneAt);
    if (kind === Kind.Load) this.inFlight.push({ instructions, filledAt: doneAt });
  }

  read(): BurstCounts {
    const { counts, ways, window } = this;
    const reading = {
      bursts: [...counts.subarray(0, ways)],
      actual: counts[ways],
      missCycles: Math.round(this.missCycles),
      window,
    };
    this.missCycles = 0;
    counts.fill(0);
    Object.assign(this.occupancy, { sum: 0, count: 0 });
    return reading;
  }

  private miss(counter: number, kind: Kind, instructions: number): void {
    if (kind === Kind.Load) {
      if (instructions < this.overAt[counter]) return;
      this.overAt[counter] = instructions + this.window;
    }
    this.counts[counter]++;
  }

  /** A core that waited for a load has just gone on, so its count is the one at the fill. */
  private measureWindow(cycle: number, instructions: number): void {
    const { inFlight, occupancy } = this;
    while (inFlight.length > 0 && inFlight[0].filledAt <= cycle) {
      occupancy.sum += Math.min(this.rob, instructions - inFlight[0].instructions);
      this.window = Math.round(occupancy.sum / ++occupancy.count);
      inFlight.shift();
    }
  }
}

export const opacu: MonitorKind = {
  summary: "The bursts of misses that each core would have at every way count, which predict IPC",
  create(machine, chip) {
    const counters = chip.cores.map(() => new Bursts(machine.llc.ways, machine.core.rob));
    watchDemands(machine, chip, 1, counters);
    return { readCore: (core) => ({ opacu: counters[core].read() }) };
  },
};
