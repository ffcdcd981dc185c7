import type { CoreDescription } from "../contract/description.js";
import type { CoreCounts } from "../contract/sample.js";
import { toCycles, toTicks } from "../core/ticks.js";
import type { Runner } from "./runner.js";

/** Which instructions count. */
export interface Method {
  /** Instructions that each core runs first, uncounted. */
  readonly warmup: number;
  /** Per core: the instructions to measure, or undefined for the rest of the pass. */
  readonly instructions: readonly (number | undefined)[];
}

/**
 * Cores wait for each other this many times during warm-up. So they all end it together, each at
 * the same instruction under every policy, and no core's lines go stale in one long wait.
 */
const WARMUP_STEPS = 100;

const NEVER = Number.POSITIVE_INFINITY;

/** Takes the cores through warm-up and measurement, and keeps the counts of those that are done. */
export class Measurement {
  phase: "warmup" | "measuring" | "done" = "warmup";
  /** The cycle at which the phase ends, once every core has got there. */
  phaseEndsAt = NEVER;
  private warmupStep = 0;
  private readonly finals = new Map<Runner, CoreCounts>();

  constructor(
    private readonly method: Method,
    private readonly runners: readonly Runner[],
    private readonly core: CoreDescription,
    private readonly countsOf: (runner: Runner, cycles: number) => CoreCounts,
  ) {
    if (method.warmup > 0) this.nextWarmupStep();
    else this.startMeasuring();
  }

  /** Whether a core at the end of a pass has reached its target. */
  endsWithPass(runner: Runner): boolean {
    if (runner.instructions === runner.target) return true;
    const isOpenEnded = runner.target === NEVER && !this.finals.has(runner);
    return isOpenEnded && runner.instructions > this.method.warmup;
  }

  /** A core has reached its target. */
  arrive(runner: Runner): void {
    if (this.phase === "warmup") this.arriveInWarmup(runner);
    else this.finish(runner);
  }

  /** A core's running totals, frozen at the end of its measurement. */
  measured(runner: Runner, totals: CoreCounts): CoreCounts {
    const final = this.finals.get(runner);
    return final ? { ...final, cycles: Math.min(final.cycles, totals.cycles) } : totals;
  }

  endEpoch(cycle: number): void {
    if (cycle < this.phaseEndsAt) return;
    if (this.phase === "warmup") this.startMeasuring();
    else this.phase = "done";
  }

  private arriveInWarmup(runner: Runner): void {
    runner.held = true;
    if (!this.runners.every(({ held }) => held)) return;
    const cycle = toCycles(Math.max(...this.runners.map(({ now }) => now)), this.core);
    for (const { core } of this.runners) core.window.stallUntil(toTicks(cycle, this.core));
    if (runner.target < this.method.warmup) this.nextWarmupStep();
    else this.phaseEndsAt = cycle;
  }

  private nextWarmupStep(): void {
    const { warmup } = this.method;
    const target = Math.min(warmup, ++this.warmupStep * Math.ceil(warmup / WARMUP_STEPS));
    for (const runner of this.runners) {
      runner.target = target;
      runner.held = false;
    }
  }

  private startMeasuring(): void {
    this.phase = "measuring";
    this.phaseEndsAt = NEVER;
    for (const runner of this.runners) {
      runner.target = this.method.warmup + (this.method.instructions[runner.index] ?? NEVER);
      runner.held = false;
    }
  }

  private finish(runner: Runner): void {
    runner.core.window.drain();
    runner.target = NEVER;
    this.finals.set(runner, this.countsOf(runner, toCycles(runner.now, this.core)));
    if (this.finals.size < this.runners.length) return;
    this.phaseEndsAt = Math.max(...[...this.finals.values()].map(({ cycles }) => cycles));
    for (const other of this.runners) other.held = true;
  }
}
