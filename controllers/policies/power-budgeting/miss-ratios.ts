import { map, type OperatorFunction, pipe, scan } from "rxjs";
import { sum } from "../../../hw/contract/counts.js";
import type { MachineDescription } from "../../../hw/contract/description.js";
import {
  type Geometry,
  geometryOf,
  halvings,
  linesOf,
  SMALLEST_LLC_SHARE,
} from "../../../hw/contract/geometry.js";
import type { UmonCounts } from "../../../hw/contract/readings.js";
import type { Sample } from "../../../hw/contract/sample.js";
import { missCurve } from "../../signals/miss-curve.js";
import { required } from "../../signals/reading.js";
import { reuseMissRatios } from "./reuse-miss-model.js";

export const PREDICTORS = ["reuse-sampler", "plru-way-counters"] as const;
export type Predictor = (typeof PREDICTORS)[number];

/**
 * The full LLC first, then all that halving its size and its ways gives: 25 for Sen and Wood's. Way
 * counters can predict only those with the full set count.
 */
export function shapesOf(machine: MachineDescription, predictor: Predictor): Geometry[] {
  const full = geometryOf(machine.llc, machine.line);
  const wayCounts = halvings(full.ways, full.ways / 2);
  return halvings(full.sets, SMALLEST_LLC_SHARE)
    .flatMap((sets) => wayCounts.map((ways) => ({ sets: (sets * full.ways) / ways, ways })))
    .filter(({ sets }) => predictor === "reuse-sampler" || sets === full.sets);
}

/** A predictor's histogram: by distance or by stack position, with those beyond it as misses. */
export function histogramOf(sample: Sample, predictor: Predictor): UmonCounts {
  if (predictor === "plru-way-counters") return required(sample, predictor);
  const { distances, infinite } = required(sample, predictor);
  return { hits: distances, misses: infinite };
}

export function missRatios(
  machine: MachineDescription,
  predictor: Predictor,
  { hits, misses }: UmonCounts,
): number[] {
  const shapes = shapesOf(machine, predictor);
  if (predictor === "reuse-sampler") {
    const counts = { distances: hits, infinite: misses };
    return reuseMissRatios(counts, machine.reuse.groups, shapes, machine.llc.replacement);
  }
  const [curve, accesses] = [missCurve({ hits, misses }), sum(hits) + misses];
  return shapes.map(({ ways }) => (accesses > 0 ? curve[ways - 1] / accesses : 1));
}

export interface Trained {
  readonly sample: Sample;
  /** For each shape. Absent until there have been enough samples. */
  readonly ratios?: readonly number[];
}

/**
 * Pools epochs until they have enough samples, and enough accesses to fill the LLC: with fewer, only
 * the short distances have had time to show. The last prediction stands until then.
 */
export function trained(
  machine: MachineDescription,
  predictor: Predictor,
  minSamples: number,
): OperatorFunction<Sample, Trained> {
  const lines = linesOf(geometryOf(machine.llc, machine.line));
  const empty = { accesses: 0, hits: [], misses: 0 };
  interface Pool extends Partial<Trained> {
    readonly pooled: UmonCounts & { readonly accesses: number };
  }
  return pipe(
    scan<Sample, Pool & Trained, Pool>(
      ({ pooled: before, ratios }, sample) => {
        const { hits, misses } = histogramOf(sample, predictor);
        const pooled = {
          accesses: before.accesses + sum(sample.cores.map(({ llc }) => llc.accesses)),
          hits: added(before.hits, hits),
          misses: before.misses + misses,
        };
        return pooled.accesses >= lines && sum(pooled.hits) + pooled.misses >= minSamples
          ? { sample, pooled: empty, ratios: missRatios(machine, predictor, pooled) }
          : { sample, pooled, ratios };
      },
      { pooled: empty },
    ),
    map(({ sample, ratios }) => ({ sample, ratios })),
  );
}

function added(a: readonly number[], b: readonly number[]): readonly number[] {
  if (a.length > b.length) return added(b, a);
  return a.length === 0 ? b : b.map((count, i) => (i < a.length ? count + a[i] : count));
}
