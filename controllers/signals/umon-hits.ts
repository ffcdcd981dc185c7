import { map, type OperatorFunction } from "rxjs";
import type { Sample } from "../../hw/contract/sample.js";
import { required } from "./reading.js";

/** Per core, a count for each LRU stack position, most recent first. */
export type Histograms = readonly (readonly number[])[];

/** Each core's raw shadow-tag hits in the epoch. */
export function umonHits(): OperatorFunction<Sample, Histograms> {
  return map(({ cores }) => cores.map((core) => required(core, "umon").hits));
}
