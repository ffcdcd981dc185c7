import { connect, map, type OperatorFunction, pipe, zip } from "rxjs";
import type { Sample } from "../../hw/contract/sample.js";
import { age } from "./age.js";
import { having } from "./having.js";
import { required } from "./reading.js";

/** Per core, a count for each LRU stack position, most recent first. */
export type Histograms = readonly (readonly number[])[];

/** Each core's raw shadow-tag hits in the epoch. An epoch in which any are missing has no signal. */
export function umonHits(): OperatorFunction<Sample, Histograms> {
  return pipe(
    having("umon"),
    map(({ cores }) => cores.map((core) => required(core, "umon").hits)),
  );
}

/** A signal made of the aged hits and of the sample that they end with. All samples must have the tags. */
export function withAgedHits<Signal>(
  decay: number,
  combine: (hits: Histograms, sample: Sample) => Signal,
  tags: "umon" | "deep-umon" | "mlp-sdh" = "umon",
): OperatorFunction<Sample, Signal> {
  return connect((samples$) => {
    const hits$ = samples$.pipe(
      map(({ cores }) => cores.map((core) => required(core, tags).hits)),
      age(decay),
    );
    return zip(hits$, samples$, combine);
  });
}
