import type { References } from "../../../../../hw/programs/references.js";
import { HeldBranch, UNDECIDED } from "../../parsing/held-branch.js";

/** The last branch of each thread. An undecided one waits for its own thread's next instruction. */
export class ThreadBranches {
  /** Of the thread that runs. */
  held = new HeldBranch();

  private readonly waiting = new Map<number, HeldBranch>();

  /** Comes before the record of the new thread. */
  change(from: number, to: number, batch: References): void {
    if (to === from) return;
    this.held.release(batch);
    if (this.held.outcome === UNDECIDED) this.waiting.set(from, this.held);
    this.held = this.waiting.get(to) ?? new HeldBranch();
    this.waiting.delete(to);
  }
}
