import type { Reading } from "../../../hw/contract/readings.js";
import { Barrier } from "../../../hw/machine/barrier.js";

/** The machine's barrier, for cores that run fractions of instructions and cycles. */
export class Threads {
  private readonly barrier: Barrier;
  private readonly instructions: number[];
  private cycle = 0;
  private hasStarted = false;

  constructor(
    work: readonly number[],
    private readonly warmup: number,
  ) {
    this.barrier = new Barrier(work, warmup);
    this.instructions = work.map(() => 0);
  }

  isWaiting(core: number): boolean {
    return this.barrier.isWaiting(core);
  }

  instructionsLeft(core: number): number {
    const { barrier } = this;
    if (!this.hasStarted || barrier.isWaiting(core)) return Infinity;
    return barrier.arrivesAt(core) - this.instructions[core];
  }

  /** Begins the first iteration, unless it has begun. All threads are at the end of their warm-up. */
  start(): void {
    if (this.hasStarted) return;
    this.hasStarted = true;
    this.barrier.start(this.cycle);
    this.instructions.fill(this.warmup);
  }

  /** Says whether that ended an iteration. */
  advance(cycles: number, instructions: readonly number[]): boolean {
    this.cycle += cycles;
    for (const [core, more] of instructions.entries()) this.instructions[core] += more;
    // Less than this is the error of a division.
    const arriving = [...instructions.keys()].filter((core) => this.instructionsLeft(core) < 1e-3);
    for (const core of arriving) this.instructions[core] = this.barrier.arrivesAt(core);
    return arriving.map((core) => this.barrier.arrive(core, this.cycle)).includes(true);
  }

  endEpoch(): (Reading<"barriers"> | undefined)[] {
    return this.barrier.endEpoch(this.cycle, this.instructions);
  }
}
