import type { Core } from "../core/core.js";

/** A core, and how far it is to go. */
export class Runner {
  /** The instruction count at which it stops and reports, and whether its measurement ends there. */
  target = Number.POSITIVE_INFINITY;
  isMeasured = false;
  /** It waits for the other cores, and takes no turns. */
  held = false;
  /** Where it next stops for a barrier, and whether it waits there. */
  barrierAt = Number.POSITIVE_INFINITY;
  atBarrier = false;
  restarts = 0;
  private passEnded = false;

  constructor(
    readonly index: number,
    readonly core: Core,
  ) {}

  get isRunning(): boolean {
    return !this.held && !this.atBarrier;
  }

  get stopsAt(): number {
    return Math.min(this.target, this.barrierAt);
  }

  /** Whether all its instructions must be done at that stop. */
  get drains(): boolean {
    return this.isMeasured || this.barrierAt <= this.target;
  }

  /** When it needs its next turn. */
  get nextAt(): number {
    return this.core.nextAt(this.stopsAt);
  }

  get instructions(): number {
    return this.core.instructions;
  }

  /** Gives the core more of its program. Says false, once, at the end of each pass. */
  async refill(): Promise<boolean> {
    if (this.passEnded) this.restarts++;
    this.passEnded = !(await this.core.refill());
    return !this.passEnded;
  }
}
