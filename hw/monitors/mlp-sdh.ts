import * as z from "zod";
import { coreOf, type MachineDescription } from "../contract/description.js";
import { memoryCycles } from "../contract/latency.js";
import type { UmonCounts } from "../contract/readings.js";
import { Kind } from "../programs/references.js";
import { type PerInstruction, totalOf } from "../seams/curves.js";
import type { CoreMonitor } from "../seams/monitor.js";
import { takeCounts } from "../seams/shadow-tags.js";
import { NONE } from "../tables/sentinels.js";
import { type Demand, watchDemands } from "./demands.js";
import { MissCosts } from "./miss-costs.js";
import { histogram, stackCounts } from "./readings.js";
import { setsPerShadowedSet } from "./sampling.js";
import { sparseTable } from "./storage.js";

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

const settings = z.object({
  oneIn: setsPerShadowedSet.describe("One LLC set in so many has the tags of mlp-sdh"),
  hshrs: z.int().min(0).max(1024).default(24).describe("Hits of one core that are costed at once"),
});

declare module "../contract/ids.js" {
  interface PartSettings {
    readonly mlp: Readonly<z.output<typeof settings>>;
  }
}

export const mlpSdh: CoreMonitor<"mlp-sdh", typeof stackCounts> = {
  kind: "monitor",
  id: "mlp-sdh",
  summary: "Shadow tags in which an access weighs 0 to 7, by the stall that it costs as a miss",
  scope: "core",
  reading: stackCounts,
  settings: { mlp: settings },
  measuresMlp: true,
  tables: (machine) => [sparseTable(machine, machine.mlp.oneIn)],
  attach(machine, chip) {
    const histograms = chip.cores.map((_, core) => new WeightedHistogram(coreOf(machine, core)));
    watchDemands(machine, chip, machine.mlp.oneIn, histograms);
    return {
      read(core) {
        const cycle = chip.llc.now / machine.core.width;
        return histograms[core].read(cycle, chip.cores[core].allInstructions);
      },
    };
  },
  // On curves, all misses of a phase overlap alike.
  fromCurves({ machine, stretches }, core) {
    const latency = memoryCycles(machine);
    const weighted =
      (ways: number): PerInstruction =>
      ({ levels, mlp }) =>
        (levels.llc.stack(ways) * weightOf(latency / mlp, latency)) / machine.mlp.oneIn;
    return histogram(machine.llc.ways, (ways) => totalOf(stretches, core, weighted(ways)));
  },
};
