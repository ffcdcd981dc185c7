import { numbersAmong, sampledSets } from "../../seams/shadow-tags.js";

/** The sets that a rule learns from, each with a clock that counts its reads. */
export class SampledSets {
  readonly count: number;
  readonly clocks: Float64Array;
  /** Per set: its number among the sampled ones, or NONE. */
  readonly numbers: Int32Array;

  constructor(sets: number, wanted: number) {
    this.count = Math.max(1, Math.min(sets, Math.floor(wanted)));
    this.clocks = new Float64Array(this.count);
    this.numbers = numbersAmong(sampledSets(sets, this.count, "staggered"), sets);
  }
}
