import type { MachineDescription } from "../contract/description.js";
import { memoryCycles } from "../contract/latency.js";
import type { UmonCounts } from "../contract/readings.js";
import { Kind } from "../programs/references.js";
import type { MonitorKind } from "../seams/monitor.js";
import { takeCounts } from "../seams/shadow-tags.js";
import { NONE } from "../tables/sentinels.js";
import { type Demand, watchDemands } from "./demands.js";
import { MissCosts } from "./miss-costs.js";

/** That of a miss that overlaps with no other. */
const FULL_WEIGHT = 7;

/** Thirds do not add up to whole cycles in floating point. */
const SLACK = 1e-6;

/** A cost in three bits. Each weight starts at the whole cycle nearest to its seventh of the latency. */
export function weightOf(cycles: number, latency: number): number {
  if (cycles + SLACK >= Math.floor(latency)) return FULL_WEIGHT;
  let weight = 0;
  while (
    weight < FULL_WEIGHT - 1 &&
    cycles + SLACK >= Math.round((latency * (weight + 1)) / FULL_WEIGHT)
  )
    weight++;
  return weight;
}

class WeightedHistogram {
  private readonly ways: number;
  private readonly weights: Float64Array;
  private readonly costs: MissCosts;

  constructor(machine: MachineDescription) {
    const { llc, core, mlp } = machine;
    const latency = memoryCycles(machine);
    this.ways = llc.ways;
    this.weights = new Float64Array(llc.ways + 1);
    const options = { ways: llc.ways, latency, rob: core.rob, hshrs: mlp.hshrs };
    this.costs = new MissCosts(options, (depth, cycles) => {
      this.weights[depth] += weightOf(cycles, latency);
    });
  }

  issued({ kind, depth, isHit, cycle, memoryCycles }: Demand, instructions: number): void {
    const isSampled = depth !== NONE;
    // A fetch stops the core by itself, and a store stops nothing.
    if (kind === Kind.Fetch && isSampled) this.weights[depth] += FULL_WEIGHT;
    if (kind !== Kind.Load || (isHit && !isSampled)) return;
    this.costs.advanceTo(cycle, instructions);
    if (isHit) this.costs.hit(depth);
    else this.costs.miss(isSampled ? depth : this.ways, memoryCycles, isSampled);
  }

  read(cycle: number, instructions: number): UmonCounts {
    this.costs.advanceTo(cycle, instructions);
    return takeCounts(this.weights);
  }
}

export const mlpSdh: MonitorKind = {
  summary: "Shadow tags in which an access weighs 0 to 7, by the stall that it costs as a miss",
  create(machine, chip) {
    const histograms = chip.cores.map(() => new WeightedHistogram(machine));
    watchDemands(machine, chip, machine.mlp.oneIn, histograms);
    return {
      readCore(core) {
        const cycle = chip.llc.now / machine.core.width;
        return { "mlp-sdh": histograms[core].read(cycle, chip.cores[core].instructions) };
      },
    };
  },
};
