import * as z from "zod";
import { LIMITS } from "../../../../hw/feasibility/machine.js";

export const threadCount = z
  .int()
  .min(1)
  .max(LIMITS.cores)
  .default(1)
  .describe(
    "Cores that divide its outer loop, in one address space and with a barrier after each pass",
  );

/** Which of a workload's threads a core runs. */
export interface Thread {
  readonly index: number;
  readonly count: number;
}

/** A thread's part of a loop, from its first iteration to the one after its last. */
export function shareOf(iterations: number, { index, count }: Thread): [number, number] {
  return [Math.floor((index * iterations) / count), Math.floor(((index + 1) * iterations) / count)];
}
