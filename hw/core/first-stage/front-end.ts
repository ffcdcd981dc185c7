import type { MachineDescription } from "../../contract/description.js";
import { toTicks } from "../../contract/ticks.js";
import { followsOn } from "../../programs/references.js";
import { Moment } from "../../timing/moment.js";
import { BranchPredictor, Prediction } from "../branches/predictor.js";
import type { LlcPort } from "./llc-port.js";
import type { Window } from "./window.js";

/** What keeps instructions from the window: mispredicted branches, and fetches that miss. */
export class FrontEnd {
  readonly predictor: BranchPredictor;
  mispredictions = 0;
  /** The base time that dispatch has lost to them. */
  branchTicks = 0;
  /** Whether instructions may still be behind a fetch that missed. */
  isBehind = false;

  private readonly cycle: number;
  private readonly mispredictTicks: number;
  private readonly renamesPc: boolean;
  /** When the last branch was resolved. */
  private readonly branch = new Moment();
  /** When the instruction with this count arrives. */
  private readonly arrival = new Moment();
  private arrivalOf = 0;

  constructor(
    { core, branches }: MachineDescription,
    private readonly window: Window,
    private readonly llc: LlcPort,
  ) {
    this.predictor = new BranchPredictor(branches);
    this.cycle = toTicks(1, core);
    this.mispredictTicks = toTicks(branches.mispredictCycles, core);
    this.renamesPc = core.renamesPc;
  }

  /** The instruction dispatched last is a branch, which has this result. */
  resolve(pc: number, outcome: number, result: Moment): void {
    const { branch, window, cycle } = this;
    if (this.renamesPc && followsOn(outcome)) {
      result.raise(branch.time + cycle, branch.dependence + cycle);
    }
    window.complete(result);
    if (this.renamesPc) window.rename(1, 0);
    branch.set(result.time, result.dependence);
    const prediction = this.predictor.predict(pc, outcome);
    if (this.predictor.needsTarget) window.interrupt();
    if (prediction === Prediction.Wrong) this.mispredict(branch.time, branch.dependence);
    // The decoder finds a direct jump's target, whatever older instructions are waiting for.
    else if (prediction === Prediction.NoTarget) this.mispredict(window.now, 0);
  }

  /** The instruction after an indirect branch shows where that went. */
  arriveAt(target: number | undefined): void {
    const { branch } = this;
    if (!this.predictor.arrive(target)) this.mispredict(branch.time, branch.dependence);
  }

  /** The instruction dispatched last has missed, and arrives at this moment. */
  fetch(line: Moment): void {
    this.catchUp();
    this.arrival.raise(line.time, line.dependence);
    this.isBehind = true;
    this.window.fetch(line);
  }

  /** Makes the operands of the instruction dispatched last no earlier than its own arrival. */
  delay(operands: Moment): void {
    const { arrival, window } = this;
    this.catchUp();
    arrival.dependence = this.llc.unlessCovered(arrival.dependence, window.now);
    this.isBehind = arrival.time > window.now || arrival.dependence !== 0;
    operands.raise(arrival.time, arrival.dependence);
  }

  /** After a miss, the instructions arrive at the core's width. */
  private catchUp(): void {
    const { instructions } = this.window;
    if (this.isBehind) this.arrival.add(instructions - this.arrivalOf);
    this.arrivalOf = instructions;
  }

  private mispredict(time: number, dependence: number): void {
    const { window, mispredictTicks } = this;
    window.waitForFetches(mispredictTicks);
    const before = window.now;
    window.waitFor(time + mispredictTicks, dependence + mispredictTicks);
    this.mispredictions++;
    this.branchTicks += window.now - before;
  }
}
