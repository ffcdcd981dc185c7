import type { BranchesDescription } from "../../contract/description.js";
import { Branch, isIndirect, typeOfBranch } from "../../programs/references.js";
import { NONE } from "../../tables/sentinels.js";
import { Btb } from "./btb.js";
import { type Directions, directionsOf } from "./directions.js";

export enum Prediction {
  Right,
  /** Only executing the branch shows where to go. */
  Wrong,
  /** A direct jump or call that the front end did not know of. */
  NoTarget,
}

const INDIRECT_TARGETS = 4096;
const RETURNS = 64;

/** In bytes. Traces give a call's address, but not always its length. */
const LONGEST_CALL = 15;

/**
 * A predictor of directions, a branch target buffer (BTB), a stack of return addresses, and a table of
 * indirect targets by address and history. It knows an address by its lower half.
 */
export class BranchPredictor {
  /** The last branch was indirect, and `arrive` has yet to tell where it went. */
  needsTarget = false;

  private readonly directions: Directions | undefined;
  private readonly btb: Btb;
  private readonly targets = new Int32Array(INDIRECT_TARGETS);
  private history = 0;
  private readonly calls = new Int32Array(RETURNS);
  private depth = 0;

  /** Of the indirect branch: its entry in `targets` or NONE for a return, and whether it is judged yet. */
  private entry = NONE;
  private isJudged = false;

  constructor(description: BranchesDescription) {
    this.directions = directionsOf(description);
    this.btb = new Btb(description);
  }

  predict(pc: number, outcome: number): Prediction {
    if (this.directions === undefined) return Prediction.Right;
    const type = typeOfBranch(outcome);
    if (type === Branch.Conditional) {
      const isTaken = outcome !== type;
      const isRight = this.directions.guess(pc, isTaken) === isTaken;
      this.history = (this.history << 1) | (isTaken ? 1 : 0);
      const fitsBtb = isTaken ? this.btb.take(pc, true) : this.btb.pass(pc);
      return fitsBtb && isRight ? Prediction.Right : Prediction.Wrong;
    }
    if (type === Branch.Call || type === Branch.IndirectCall) {
      this.depth = (this.depth + 1) % RETURNS;
      this.calls[this.depth] = pc;
    }
    const isKnown = this.btb.take(pc, false);
    if (!isIndirect(outcome)) return isKnown ? Prediction.Right : Prediction.NoTarget;
    this.needsTarget = true;
    this.isJudged = !isKnown;
    const entry = ((pc >>> 2) ^ this.history) & (INDIRECT_TARGETS - 1);
    this.entry = type === Branch.Return ? NONE : entry;
    return isKnown ? Prediction.Right : Prediction.Wrong;
  }

  /** Says false for a misprediction that `predict` has not reported. An unknown target is taken as right. */
  arrive(target: number | undefined): boolean {
    this.needsTarget = false;
    const isRight = this.entry === NONE ? this.returnsTo(target) : this.jumpsTo(target);
    return isRight || this.isJudged;
  }

  private returnsTo(target: number | undefined): boolean {
    const call = this.calls[this.depth];
    this.depth = (this.depth + RETURNS - 1) % RETURNS;
    return target === undefined || (target - call) >>> 0 <= LONGEST_CALL;
  }

  private jumpsTo(target: number | undefined): boolean {
    if (target === undefined || this.targets[this.entry] === target) return true;
    this.targets[this.entry] = target;
    return false;
  }
}
