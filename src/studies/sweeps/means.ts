import { sum } from "../../../hw/contract/counts.js";
import type { Estimate } from "../page-data/study-data.js";

/** The 97.5th percentiles of Student's t with 1 to 5 degrees of freedom, and of the normal distribution. */
const FEW_DEGREES = [12.7062, 4.30265, 3.18245, 2.77645, 2.57058];
const Z = 1.959964;

/** From 6 degrees on, Fisher's series is right to four digits. */
export function studentT(degrees: number): number {
  const terms = [
    (Z ** 3 + Z) / 4,
    (5 * Z ** 5 + 16 * Z ** 3 + 3 * Z) / 96,
    (3 * Z ** 7 + 19 * Z ** 5 + 17 * Z ** 3 - 15 * Z) / 384,
    (79 * Z ** 9 + 776 * Z ** 7 + 1482 * Z ** 5 - 1920 * Z ** 3 - 945 * Z) / 92160,
  ];
  return FEW_DEGREES[degrees - 1] ?? Z + sum(terms.map((term, i) => term / degrees ** (i + 1)));
}

/** With its 95% confidence interval, from the logarithms of ratios. One value has no interval, and none no mean. */
export function geometricMean(logs: readonly number[]): Estimate | null {
  const { length } = logs;
  if (length === 0) return null;
  const mean = sum(logs) / length;
  if (length === 1) return { mean: Math.exp(mean), low: null, high: null };
  const variance = sum(logs.map((log) => (log - mean) ** 2)) / (length - 1);
  const reach = studentT(length - 1) * Math.sqrt(variance / length);
  return { mean: Math.exp(mean), low: Math.exp(mean - reach), high: Math.exp(mean + reach) };
}

/** A mean that has no value once one of its terms had none, so that it never leaves one out. */
export class Mean {
  private total = 0;
  private count = 0;

  add(value: number): void {
    this.total += value;
    this.count++;
  }

  get value(): number {
    return this.total / this.count;
  }
}

/** A mean for each mix, over its settings and seeds. */
export class MixMeans {
  private readonly means = new Map<number, Mean>();

  add(mix: number, value: number): void {
    entryIn(this.means, mix, () => new Mean()).add(value);
  }

  at(mix: number): number {
    return this.means.get(mix)?.value ?? Number.NaN;
  }

  /** Those that have a value. */
  get known(): number[] {
    return [...this.means.values()].map(({ value }) => value).filter((own) => !Number.isNaN(own));
  }
}

export function entryIn<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  const value = map.get(key) ?? make();
  map.set(key, value);
  return value;
}
