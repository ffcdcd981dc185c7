import type { CoreSample, Sample } from "../../../hw/contract/sample.js";
import type { ChartData, SeriesData } from "../../studies/page-data/data.js";
import type { Turn } from "./turn.js";

/** What a chart shows of each epoch. One that gets no value is left out. */
export interface Chart extends Omit<ChartData, "series"> {
  readonly series: readonly Pick<SeriesData, "label" | "ink">[];
  readonly isStack?: boolean;
  /** It is left out if this other one has values. */
  readonly standsInFor?: string;
  read(turn: Turn): readonly (number | undefined)[];
}

/** For what only a log of ours has. */
export function ofSample(
  read: (sample: Sample, turn: Turn) => (number | undefined)[],
): Chart["read"] {
  return (turn) => (turn.interval.epoch ? read(turn.interval.epoch.sample, turn) : []);
}

export function ofEachCore(
  names: readonly string[],
  read: (core: CoreSample) => number | undefined,
): Pick<Chart, "series" | "read"> {
  return {
    series: names.map((label, ink) => ({ label, ink })),
    read: ofSample(({ cores }) => cores.map(read)),
  };
}
