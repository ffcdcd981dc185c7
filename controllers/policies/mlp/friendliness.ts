import * as z from "zod";
import { sum } from "../../../hw/contract/counts.js";
import type { UmonCounts } from "../../../hw/contract/readings.js";
import { missCurve } from "../../signals/miss-curve.js";

/** In the order in which MCFQ stacks them, from the top. */
export const FRIENDLINESS = ["friendly", "fitting", "thrashing"] as const;
export type Friendliness = (typeof FRIENDLINESS)[number];

const share = z.number().min(0).max(1);

export const friendlinessParameters = z.object({
  thrashing: share.default(0.85).describe("A core thrashes if all ways leave more of its misses"),
  fitting: share.default(0.005).describe("It fits if they leave less than this share"),
});

/** By the share of the misses with one way that remain with all of them. */
export function friendlinessOf(
  counts: UmonCounts,
  { thrashing, fitting }: z.output<typeof friendlinessParameters>,
): Friendliness {
  const [withOneWay] = missCurve(counts);
  const remaining = withOneWay > 0 ? counts.misses / withOneWay : 0;
  if (remaining > thrashing) return "thrashing";
  return remaining < fitting ? "fitting" : "friendly";
}

/** The interference sensitivity factor: a deep hit is the first to be lost to another core. */
export function sensitivityOf(hits: readonly number[]): number {
  return sum(hits.map((count, depth) => depth * count));
}
