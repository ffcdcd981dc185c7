const BARS = "▁▂▃▄▅▆▇█";

/** Values from 0 to `most` as a row of bars, stretched or thinned to a width. */
export function sparkline(values: readonly number[], most: number, width = 24): string {
  if (values.length === 0) return "";
  return Array.from({ length: width }, (_, column) => {
    const value = values[Math.floor(((column + 0.5) * values.length) / width)];
    return BARS[Math.max(0, Math.ceil((value / most) * BARS.length) - 1)];
  }).join("");
}
