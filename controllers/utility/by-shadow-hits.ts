import { pipe } from "rxjs";
import * as z from "zod";
import { type AllocatorId, allocators } from "../allocators/catalogue.js";
import { idsOf } from "../ids.js";
import type { PolicyDefinition } from "../policy.js";
import { age } from "../signals/age.js";
import { type Histograms, umonHits } from "../signals/umon-hits.js";
import { repartitioning } from "../statecharts/repartitioning.js";

const shared = z.object({
  allocator: z.enum(idsOf(allocators)).describe("The search for an allocation"),
  decay: z.number().min(0).max(1).default(0.5).describe("The share of a count kept each epoch"),
  minWays: z.int().min(1).default(1).describe("The least that a core gets"),
});

type Schema = z.ZodObject<
  Omit<typeof shared.shape, "allocator"> & {
    allocator: z.ZodDefault<typeof shared.shape.allocator>;
  }
>;

/** A controller that ages each core's shadow-tag hits and shares the ways for the most hits. */
export function byShadowHits(
  allocator: AllocatorId,
): Omit<PolicyDefinition<Schema, Histograms>, "id" | "summary"> {
  return {
    parameters: shared.extend({ allocator: shared.shape.allocator.default(allocator) }),
    refuse: ({ machine: { cores, llc }, parameters: { minWays } }) =>
      cores * minWays > llc.ways
        ? `${cores} cores cannot each have ${minWays} of ${llc.ways} ways. Lower policy.minWays`
        : undefined,
    signals: ({ parameters }) => pipe(umonHits(), age(parameters.decay)),
    statechart: ({ machine, parameters: { allocator, minWays } }) =>
      repartitioning(machine, (hits: Histograms, current) =>
        allocators[allocator].allocate(hits, { minWays, current }),
      ),
  };
}
