import { pipe } from "rxjs";
import * as z from "zod";
import type { CoreSample } from "../../../hw/contract/sample.js";
import { type AllocatorId, allocators } from "../../allocators/catalogue.js";
import { idsOf } from "../../definition/ids.js";
import type { PolicyDefinition } from "../../definition/policy.js";
import { having } from "../../signals/having.js";
import { type Histograms, withAgedHits } from "../../signals/umon-hits.js";
import { repartitioning } from "../../statecharts/repartitioning.js";
import { type Repartition, savableMisses, utilityReason } from "./explanation.js";

export const decay = z.number().min(0).max(1).describe("The share of a count kept each epoch");
const allocator = z.enum(idsOf(allocators)).describe("The search for an allocation");
const minWays = z.int().min(1).default(1).describe("The least that a core gets");

type Schema = z.ZodObject<{
  allocator: z.ZodDefault<typeof allocator>;
  decay: z.ZodDefault<typeof decay>;
  minWays: typeof minWays;
}>;

interface Scheme {
  /** The defaults of those parameters. */
  readonly allocator: AllocatorId;
  readonly decay?: number;
  readonly tags?: "umon" | "mlp-sdh";
  /** What one of a core's hits is worth in this epoch, and the other readings that this takes. */
  weight?(core: CoreSample): number;
  readonly needs?: readonly (keyof CoreSample)[];
}

/** A controller that ages each core's shadow-tag hits and shares the ways for the most of them. */
export function byShadowHits(
  scheme: Scheme,
): Omit<PolicyDefinition<Schema, Histograms>, "id" | "summary"> {
  const { tags = "umon", weight, needs = [] } = scheme;
  const kind = weight || tags !== "umon" ? "Weighted" : "Aged";
  return {
    parameters: z.object({
      allocator: allocator.default(scheme.allocator),
      decay: decay.default(scheme.decay ?? 0.5),
      minWays,
    }),
    refuse: ({ machine: { cores, llc }, parameters: { minWays } }) =>
      cores * minWays > llc.ways
        ? `${cores} cores cannot each have ${minWays} of ${llc.ways} ways. Lower policy.minWays`
        : undefined,
    signals: ({ parameters }) =>
      pipe(
        having(tags, ...needs),
        withAgedHits(
          parameters.decay,
          (hits, { cores }) =>
            weight ? cores.map(weight).map((worth, i) => hits[i].map((n) => n * worth)) : hits,
          tags,
        ),
      ),
    statechart: ({ machine, parameters: { allocator, minWays } }) =>
      repartitioning(machine, (hits: Histograms, current) =>
        allocators[allocator].allocate(hits, { minWays, current }),
      ),
    explain: (step: Repartition) => ({
      reason: utilityReason(step, `${kind.toLowerCase()} hits`),
      values: {},
      missCurves: {
        label: `${kind} misses that ways save`,
        llc: savableMisses(step.signal),
      },
    }),
  };
}
