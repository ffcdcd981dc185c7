// Wu and Yeung's measures of how like a measured profile a predicted one is.
import {
  accessesOf,
  longestDistance,
  missCountOf,
  type ReuseHistogram,
} from "../../../controllers/predictors/histogram.js";
import { sum } from "../../../hw/contract/counts.js";
import { KIB } from "../../base/settings/quantities.js";
import type { SamplingError } from "../../inputs/profiles/profile.js";

const WIDEST_BIN = 128 * KIB;

/** Where each of their bins starts, in lines: doubling up to 128 KiB, and from there evenly. */
export function binStarts(longest: number, line: number): number[] {
  const starts = [0];
  for (let at = 1; at <= longest; at += Math.min(at, WIDEST_BIN / line)) starts.push(at);
  return starts;
}

export interface Accuracy {
  /** Null where nothing was measured at a finite distance. */
  readonly profileAccuracy: number | null;
  readonly performanceAccuracy: number | null;
}

/** The paper leaves the infinite distances out of the miss counts of a CRD, but not of a PRD. */
export function accuracyOf(
  predicted: ReuseHistogram,
  measured: ReuseHistogram,
  starts: readonly number[],
  infinite: "counted" | "left-out",
): Accuracy {
  const [ours, real] = [predicted, measured].map((histogram) => {
    const misses = missCountOf(infinite === "counted" ? histogram : { ...histogram, infinite: 0 });
    return [...starts, Number.POSITIVE_INFINITY].map(misses);
  });
  const reuses = sum(measured.counts);
  if (reuses === 0) return { profileAccuracy: null, performanceAccuracy: null };
  const inBin = (misses: readonly number[], bin: number): number => misses[bin] - misses[bin + 1];
  const misplaced = sum(starts.map((_, bin) => Math.abs(inBin(ours, bin) - inBin(real, bin))));
  const errors = real
    .slice(0, Math.floor(starts.length / 2) + 1)
    .map((misses, bin) => (misses > 0 ? Math.abs(ours[bin] - misses) / misses : 0));
  return {
    profileAccuracy: 1 - misplaced / (2 * reuses),
    performanceAccuracy: 1 - (2 * sum(errors)) / starts.length,
  };
}

/** Such an offset keeps a tiny MPKI from making a large error. */
export function mpkiError(predicted: number, measured: number, offset: number): number {
  return Math.abs(predicted - measured) / (measured + offset);
}

export function samplingErrorOf(
  sampled: ReuseHistogram,
  exact: ReuseHistogram,
  line: number,
): SamplingError {
  const starts = binStarts(longestDistance(exact), line);
  const [ours, real] = [sampled, exact].map(missCountOf);
  const references = Math.max(1, accessesOf(exact));
  const capacities = binStarts(Math.max(1, exact.infinite, longestDistance(exact)), line).slice(1);
  const errors = capacities.map((lines) => Math.abs(ours(lines) - real(lines)) / references);
  return {
    ...accuracyOf(sampled, exact, starts, "left-out"),
    meanError: sum(errors) / errors.length,
    worstError: errors.reduce((a, b) => Math.max(a, b)),
  };
}
