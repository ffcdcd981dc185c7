import { map, type OperatorFunction, pipe } from "rxjs";
import type { Sample } from "../../hw/contract/sample.js";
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
