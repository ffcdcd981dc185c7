import type { CoreCounts, Sample } from "./sample.js";

/** What a plant reports of one epoch. A controller sees the sample alone. */
export interface Observation {
  readonly sample: Sample;
  readonly warmup: boolean;
  /** Per core: the sample's counts, less what the core did after its measurement was over. */
  readonly measured: readonly CoreCounts[];
  /** Per core: how often its trace started again. */
  readonly restarts: readonly number[];
}
