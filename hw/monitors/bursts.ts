import type { Reading } from "../contract/readings.js";
import { Kind } from "../programs/references.js";
import { NONE } from "../tables/sentinels.js";
import { BurstDepths } from "./burst-depths.js";
import type { Demand } from "./demands.js";

/** Moretó's burst counters for one core: one for each way count, and a last one for the real misses. */
export class Bursts {
  private readonly depths: BurstDepths;
  /** Per counter: whether the access at hand misses, the fetches that did, and the bursts already read. */
  private readonly misses: Uint8Array;
  private readonly fetches: Float64Array;
  private readonly before: Float64Array;
  private readonly inFlight: { readonly instructions: number; readonly filledAt: number }[] = [];
  private readonly occupancy = { sum: 0, count: 0 };
  /** A missing load and the instructions that get in behind it before its data is back, on average. */
  private window: number;
  private missCycles = 0;
  private lastFill = 0;

  constructor(
    private readonly ways: number,
    private readonly rob: number,
  ) {
    this.depths = new BurstDepths(ways + 1);
    this.misses = new Uint8Array(ways + 1);
    this.fetches = new Float64Array(ways + 1);
    this.before = new Float64Array(ways + 1);
    this.window = rob;
  }

  /** A demand whose depth is unknown counts as a hit in every cache. */
  dispatched(demand: Demand, depth = demand.depth): void {
    const { misses, fetches, ways } = this;
    for (let counter = 0; counter < ways; counter++) misses[counter] = counter < depth ? 1 : 0;
    misses[ways] = demand.isHit || depth === NONE ? 0 : 1;
    if (demand.kind !== Kind.Fetch) this.depths.add(demand, misses, this.window);
    else for (let counter = 0; counter <= ways; counter++) fetches[counter] += misses[counter];
  }

  issued({ kind, isHit, cycle, doneAt, memoryCycles, instructions }: Demand, now: number): void {
    this.measureWindow(cycle, now);
    if (kind === Kind.Store || isHit) return;
    this.missCycles += Math.max(0, Math.min(memoryCycles, doneAt - this.lastFill));
    this.lastFill = Math.max(this.lastFill, doneAt);
    if (kind === Kind.Load) this.inFlight.push({ instructions, filledAt: doneAt });
  }

  read(): Reading<"opacu"> {
    const { depths, fetches, before, ways, window } = this;
    const counts = depths.bursts.map((count, i) => count - before[i] + fetches[i]);
    /** Bursts of overlapping misses, each of which costs about one memory latency. */
    const reading = {
      bursts: [...counts.subarray(0, ways)],
      actual: counts[ways],
      missCycles: Math.round(this.missCycles),
      window,
    };
    this.missCycles = 0;
    before.set(depths.bursts);
    fetches.fill(0);
    Object.assign(this.occupancy, { sum: 0, count: 0 });
    return reading;
  }

  /** A core that waited for a load has just gone on, so its count is the one at the fill. */
  private measureWindow(cycle: number, instructions: number): void {
    const { inFlight, occupancy } = this;
    while (inFlight.length > 0 && inFlight[0].filledAt <= cycle) {
      occupancy.sum += Math.min(this.rob, instructions - inFlight[0].instructions + 1);
      this.window = Math.round(occupancy.sum / ++occupancy.count);
      inFlight.shift();
    }
  }
}
