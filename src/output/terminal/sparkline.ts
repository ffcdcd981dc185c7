const BARS = "▁▂▃▄▅▆▇█";

/** Values from 0 to `most` as a row of bars, stretched or thinned to a width. */
export function sparkline(values: readonly number[], most: number, width = 24): string {
  if (values.length === 0) return "";
  return Array.from({ length: width }, (_, column) => {
    const value = values[Math.floor(((column + 0.5) * values.length) / width)];
    return BARS[Math.max(0, Math.ceil((value / most) * BARS.length) - 1)];
  }).join("");
}

const EIGHTHS = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];

/** A value from 0 to `most` as one bar that lies on its side. */
export function bar(value: number, most: number, width = 30): string {
  const eighths = most > 0 ? Math.round((8 * width * value) / most) : 0;
  return "█".repeat(eighths >> 3) + EIGHTHS[eighths & 7];
}
