type Known = number | null | undefined;

/** Each of these gives no text for a value that is not known. */
export function whole(value: Known): string {
  return value?.toLocaleString("en-US", { maximumFractionDigits: 0 }) ?? "";
}

export function fixed(value: Known, places: number): string {
  return value?.toFixed(places) ?? "";
}

export function short(value: Known): string {
  return value?.toLocaleString("en-US", { maximumSignificantDigits: 4 }) ?? "";
}

/** A ratio as a change: 1.049 is `+4.9%`. */
export function change(ratio: Known): string {
  if (typeof ratio !== "number" || !Number.isFinite(ratio)) return "";
  const percent = Math.round(1000 * (ratio - 1)) / 10;
  return `${percent < 0 ? "−" : "+"}${Math.abs(percent).toFixed(1)}%`;
}

export function over(top: Known, bottom: Known): number | undefined {
  return typeof top === "number" && bottom ? top / bottom : undefined;
}

/** The prefix in which a value is from 1 to 1000, and what it multiplies by. */
export function prefixOf(value: number): { prefix: string; scale: number } {
  const step = Math.max(-3, Math.min(0, Math.floor(Math.log10(value || 1) / 3)));
  return { prefix: ["n", "µ", "m", ""][step + 3], scale: 1000 ** -step };
}

export function withUnit(value: Known, unit: string): string {
  if (typeof value !== "number") return "";
  const { prefix, scale } = prefixOf(value);
  return `${value === 0 || value * scale >= 1e4 ? whole(value * scale) : (value * scale).toPrecision(4)} ${prefix}${unit}`;
}

export type Range = readonly [least: number, most: number];

/** About so many round values within a range. */
export function ticksIn([least, most]: Range, count: number, areWhole = false): number[] {
  const rough = Math.max((most - least) / count, areWhole ? 1 : 0);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
  const first = Math.ceil(least / step - 1e-9);
  const length = Math.floor(most / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}

export function tickText(value: number): string {
  return value.toLocaleString("en-US", { maximumFractionDigits: 9 }).replace("-", "−");
}

export function rangeOf(values: Iterable<Known>): Range {
  let [least, most] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const value of values) {
    if (typeof value === "number") [least, most] = [Math.min(least, value), Math.max(most, value)];
  }
  return least <= most ? [least, most] : [0, 0];
}

/** With a share of its length as room at both ends, and never of no length. */
export function padded([least, most]: Range, share: number): Range {
  const room = (most - least) * share || Math.abs(most) * 0.05 || 1;
  return [least - room, most + room];
}
