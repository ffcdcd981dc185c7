import * as z from "zod";
import { type Bounds, optimalWithin } from "../../allocators/optimal.js";
import { idsOf } from "../../definition/ids.js";
import { fullSpeed, type Projections } from "./projection.js";

/** Each as a sum over the cores, of which more is better. The harmonic mean's is that of slowdowns. */
const OBJECTIVES = {
  throughput: (ipc: number): number => ipc,
  "weighted-speedup": (ipc: number, alone: number): number => ipc / alone,
  fairness: (ipc: number, alone: number): number => -alone / ipc,
};

export type Objective = keyof typeof OBJECTIVES;

export const objective = z
  .enum(idsOf(OBJECTIVES))
  .default("throughput")
  .describe("What is made highest; fairness is the harmonic mean of the speedups");

/** The best allocation by these projections. A core that ran nothing has no claim. */
export function bestFor(
  goal: Objective,
  curves: Projections,
  current: readonly number[],
  bounds: Partial<Bounds> = {},
): number[] {
  const values = curves.map((curve) => {
    const alone = fullSpeed(curve);
    return [0, ...curve.map((ipc) => (alone > 0 ? OBJECTIVES[goal](ipc, alone) : 0))];
  });
  const ways = curves[0].length;
  const { least = curves.map(() => 1), most = curves.map(() => ways) } = bounds;
  return optimalWithin(values, ways, { least, most }, current);
}
