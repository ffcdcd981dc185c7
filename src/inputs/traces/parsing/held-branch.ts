import type { References } from "../../../../hw/programs/references.js";
import { NO_BRANCH, NOT_TAKEN, TAKEN } from "./outcomes.js";

/** In place of an outcome: a conditional branch of which the trace does not say where it went. */
export const UNDECIDED = -1;

/**
 * A branch's record comes after all others of its instruction. Formats that name the branch before its
 * data accesses, or show its outcome only by the next address, keep it here until then.
 */
export class HeldBranch {
  outcome = NO_BRANCH;
  low = 0;
  high = 0;
  private size = 0;

  /** An undecided branch needs its size in bytes. */
  hold(low: number, high: number, outcome: number, size = 0): void {
    this.low = low;
    this.high = high;
    this.outcome = outcome;
    this.size = size;
  }

  /** Its instruction has no more records. An undecided branch stays. */
  release(batch: References): void {
    if (this.outcome <= NO_BRANCH) return;
    batch.pushBranch(this.low, this.high, this.outcome);
    this.outcome = NO_BRANCH;
  }

  /** The program goes on at an address with this lower half. */
  goOnAt(next: number, batch: References): void {
    if (this.outcome === UNDECIDED) {
      this.outcome = ((next - this.low) | 0) === this.size ? NOT_TAKEN : TAKEN;
    }
    this.release(batch);
  }
}
