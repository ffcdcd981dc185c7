import { Branch } from "../../../../hw/programs/references.js";

export const TAKEN = Branch.Conditional | Branch.Taken;
export const NOT_TAKEN = Branch.Conditional;
export const NO_BRANCH = 0;

/** Every outcome that a branch can have, with its name in a CSV trace and in `inspect`. */
export const OUTCOME_NAMES: ReadonlyMap<number, string> = new Map([
  [TAKEN, "taken"],
  [NOT_TAKEN, "not-taken"],
  [Branch.Jump, "jump"],
  [Branch.Call, "call"],
  [Branch.Return, "return"],
  [Branch.IndirectJump, "indirect-jump"],
  [Branch.IndirectCall, "indirect-call"],
]);
