import { sum } from "../../../../hw/contract/counts.js";
import type { Figures } from "./model.js";

/** Null where the truth is 0 and the prediction is not. */
export function relativeError(predicted: number, truth: number): number | null {
  if (truth === 0) return predicted === 0 ? 0 : null;
  return predicted / truth - 1;
}

export function meanOf(values: readonly (number | null)[]): number | null {
  const known = values.filter((value) => value !== null);
  return known.length > 0 ? sum(known) / known.length : null;
}

/** Summary figures of the absolute errors. */
export function errorFigures(errors: readonly (number | null)[]): Figures {
  const sizes = errors.flatMap((error) => (error === null ? [] : Math.abs(error)));
  const worstError = sizes.length > 0 ? sizes.reduce((a, b) => Math.max(a, b)) : null;
  return { meanError: meanOf(sizes), worstError };
}
