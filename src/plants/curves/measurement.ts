import type { Method } from "../../../hw/machine/measurement.js";

const NEVER = Number.POSITIVE_INFINITY;

/** Less than this many instructions is the error of a division. */
const ROUNDING = 1e-3;

/** A thread is `held` from the end of its warm-up until all threads are warm. */
type Stage = "warming" | "held" | "warm" | "measured" | "finished";

/** The simulated machine's method of warm-up and measurement, for cores that run fractions of instructions. */
export class CurvesMeasurement {
  private readonly stages: Stage[];
  /** Per core, in whole instructions as of the last epoch's end: what is left of warm-up and of measurement. */
  private readonly toWarm: number[];
  private readonly toMeasure: number[];
  /** Per core: what is left of its present stage, as the epoch goes on. */
  private readonly left: number[];
  /** Per core: the time for which it has been measured. */
  private readonly cycles: number[];

  constructor(
    private readonly method: Method,
    /** Per core: whether it meets others at barriers. */
    private readonly isThread: readonly boolean[],
  ) {
    this.stages = isThread.map(() => "warming");
    this.toWarm = isThread.map(() => method.warmup);
    this.toMeasure = isThread.map((_, core) => method.instructions[core] ?? NEVER);
    this.left = [...this.toWarm];
    this.cycles = isThread.map(() => 0);
    this.changeStages();
  }

  /** True until the first core is measured. */
  get isWarmingUp(): boolean {
    return !this.stages.some((stage) => stage === "measured" || stage === "finished");
  }

  get done(): boolean {
    return this.stages.every((stage) => stage === "finished");
  }

  get haveThreadsStarted(): boolean {
    return !this.stages.some((stage, core) => this.isThread[core] && stage === "warming");
  }

  get longestCycles(): number {
    return Math.max(...this.cycles);
  }

  isMeasured(core: number): boolean {
    return this.stages[core] === "measured";
  }

  isHeld(core: number): boolean {
    return this.stages[core] === "held";
  }

  /** Until its stage ends. */
  instructionsLeft(core: number): number {
    return this.left[core];
  }

  advance(cycles: number, instructions: readonly number[]): void {
    for (const [core, more] of instructions.entries()) {
      this.left[core] -= more;
      if (this.isMeasured(core)) this.cycles[core] += cycles;
    }
    this.changeStages();
  }

  /** Goes on from the rounded counts of the epoch's sample, so that those add up to the targets exactly. */
  endEpoch(all: readonly number[], measured: readonly number[]): void {
    for (const [core, stage] of this.stages.entries()) {
      this.toWarm[core] -= all[core];
      this.toMeasure[core] -= measured[core];
      if (stage === "warming") this.left[core] = this.toWarm[core];
      if (stage === "measured") this.left[core] = this.toMeasure[core];
    }
    this.changeStages();
  }

  private changeStages(): void {
    const { stages, left } = this;
    if (!left.some((instructions) => instructions < ROUNDING)) return;
    for (const [core, stage] of stages.entries()) {
      if (left[core] >= ROUNDING) continue;
      stages[core] = stage === "measured" ? "finished" : this.isThread[core] ? "held" : "warm";
      left[core] = NEVER;
    }
    const { haveThreadsStarted } = this;
    const mayStart = this.method.epochs === undefined || !stages.includes("warming");
    for (const core of stages.keys()) {
      if (stages[core] === "held" && haveThreadsStarted) stages[core] = "warm";
      if (stages[core] !== "warm" || !mayStart) continue;
      stages[core] = "measured";
      left[core] = this.toMeasure[core];
    }
  }
}
