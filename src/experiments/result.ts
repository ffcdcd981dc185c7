import { addCounts, ipcOf, sum } from "../../hw/contract/counts.js";
import { waysOfMask } from "../../hw/contract/masks.js";
import type { Allocation, CoreCounts, MemoryCounts } from "../../hw/contract/sample.js";
import type { Epoch } from "../loop/loop.js";

/** A core's measured instructions, and its share of the LLC in the last epoch. */
export interface CoreResult extends CoreCounts, Allocation {
  readonly name: string;
  readonly ipc: number;
  /** How often its trace started again, measured or not. */
  readonly restarts: number;
}

/** The outcome of a run. Warm-up is left out, and nothing depends on the wall clock. */
export interface Result {
  readonly format: "waykeeper-result";
  readonly version: 1;
  readonly policy: string;
  readonly epochs: number;
  /** Simulated time until the last core was done. */
  readonly seconds: number;
  readonly cores: readonly CoreResult[];
  readonly memory: MemoryCounts;
  readonly control: {
    /** Epochs that ran under another allocation than the one before. */
    readonly reconfigurations: number;
    readonly waysMoved: number;
  };
  /** What a reader should know before trusting the figures. The wording may change. */
  readonly notes: readonly string[];
}

/** One epoch or one whole run of a core, as logs and results show it. */
export function coreResult(
  name: string,
  counts: CoreCounts,
  { ways, mask }: Allocation,
  restarts: number,
): CoreResult {
  const { instructions, cycles, ...levels } = counts;
  const allocation = { ...(ways !== undefined && { ways }), ...(mask !== undefined && { mask }) };
  return { name, instructions, cycles, ipc: ipcOf(counts), ...allocation, ...levels, restarts };
}

export function memoryOf(cores: readonly CoreCounts[]): MemoryCounts {
  return {
    reads: sum(cores.map(({ memory }) => memory?.reads ?? 0)),
    writes: sum(cores.map(({ memory }) => memory?.writes ?? 0)),
  };
}

/** Adds epochs up as they come, so that they sum to the result by construction. */
export class Totals {
  private epochs = 0;
  private seconds = 0;
  private counts: readonly CoreCounts[] = [];
  private restarts: readonly number[] = [];
  private allocations: readonly Allocation[] = [];
  private reconfigurations = 0;
  private waysMoved = 0;

  add({ sample, warmup, measured, restarts }: Epoch): void {
    const moved = sample.epoch === 0 ? 0 : waysMoved(this.allocations, sample.cores);
    this.allocations = sample.cores;
    this.restarts = restarts.map((count, core) => count + (this.restarts[core] ?? 0));
    if (warmup) return;
    this.counts =
      this.epochs++ === 0 ? measured : measured.map((more, i) => addCounts(this.counts[i], more));
    this.seconds += sample.seconds;
    this.waysMoved += moved;
    if (moved > 0) this.reconfigurations++;
  }

  result(policy: string, names: readonly string[]): Omit<Result, "notes"> {
    return {
      format: "waykeeper-result",
      version: 1,
      policy,
      epochs: this.epochs,
      // Rounded past the noise of adding decimal fractions.
      seconds: Number(this.seconds.toPrecision(12)),
      cores: this.counts.map((counts, i) =>
        coreResult(names[i], counts, this.allocations[i], this.restarts[i]),
      ),
      memory: memoryOf(this.counts),
      control: { reconfigurations: this.reconfigurations, waysMoved: this.waysMoved },
    };
  }
}

/** The ways that cores gained or the ways that they lost, whichever is more. */
function waysMoved(before: readonly Allocation[], after: readonly Allocation[]): number {
  const gained = (from: readonly Allocation[], to: readonly Allocation[]): number =>
    sum(to.map((allocation, core) => newWays(from[core], allocation)));
  return Math.max(gained(before, after), gained(after, before));
}

/** Under masks a way is a particular one, so a mask that shifts moves ways at the same count. */
function newWays(from: Allocation, to: Allocation): number {
  if (from.mask === undefined || to.mask === undefined || from.mask === to.mask) {
    return Math.max(0, (to.ways ?? 0) - (from.ways ?? 0));
  }
  const held = waysOfMask(from.mask) ?? [];
  return (waysOfMask(to.mask) ?? []).filter((way) => !held.includes(way)).length;
}
