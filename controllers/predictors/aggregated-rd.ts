// Wu, Chen, Ho, Lee and Tsay's histogram of a shared cache, from those of the programs alone.
import { sum } from "../../hw/contract/counts.js";
import { type Contender, rateOf } from "./contention.js";
import {
  accessesOf,
  binned,
  firstAtLeast,
  histogramOf,
  missCountOf,
  type Reuse,
  type ReuseHistogram,
} from "./histogram.js";

/** How a count of references becomes one of lines. The paper's `nearest` fails on sparse tables. */
export type Lookup = "interpolated" | "nearest";

/** The distinct lines among so many references of a program. */
function linesAmong(reuse: Reuse, lookup: Lookup): (references: number) => number {
  const { distances, between = distances, infinite } = histogramOf(reuse);
  if (lookup === "nearest") {
    const order = [...distances.keys()].sort((a, b) => between[a] - between[b] || a - b);
    const spans = order.map((i) => between[i]);
    return (references) => {
      if (spans.length === 0) return 0;
      const above = Math.min(firstAtLeast(spans, references), spans.length - 1);
      const below = firstAtLeast(spans, spans[Math.max(0, above - 1)]);
      const away = (at: number): number => Math.abs(spans[at] - references);
      const [a, b] = [below, above].map((at) => distances[order[at]]);
      return away(below) === away(above) ? Math.min(a, b) : away(below) < away(above) ? a : b;
    };
  }
  const [spans, lines] = [[0], [0]];
  for (const [i, distance] of distances.entries()) {
    if (between[i] <= spans[spans.length - 1]) continue;
    spans.push(between[i]);
    lines.push(distance);
  }
  return (references) => {
    const above = firstAtLeast(spans, references);
    if (above === 0) return 0;
    const [span, known] = [spans[above - 1], lines[above - 1]];
    if (above < spans.length) {
      return known + ((lines[above] - known) * (references - span)) / (spans[above] - span);
    }
    // Past the table, only first touches add lines, and those cannot pass the footprint.
    const footprint = "hits" in reuse ? Number.POSITIVE_INFINITY : Math.max(known, infinite);
    return Math.min(footprint, known + ((references - span) * infinite) / accessesOf(reuse));
  };
}

/** Each program's histogram, with the others' lines added to its distances. */
export function aggregated(
  programs: readonly Contender<Reuse>[],
  lookup: Lookup = "interpolated",
): ReuseHistogram[] {
  const tables = programs.map((program) => linesAmong(program, lookup));
  const rates = programs.map(rateOf);
  return programs.map((program, own) => {
    const { distances, counts, between = distances, infinite } = histogramOf(program);
    const shift = (span: number): number =>
      sum(
        tables.map((lines, other) =>
          other === own || rates[other] === 0
            ? 0
            : Math.round(lines(((span + 1) * rates[other]) / rates[own])),
        ),
      );
    return binned(
      distances.map((distance, i) => [distance + shift(between[i]), counts[i]]),
      infinite,
    );
  });
}

/** Each program's misses in a shared cache of so many lines, or ways for stack counts. */
export function aggregatedRd(programs: readonly Contender<Reuse>[], capacity: number): number[] {
  return aggregated(programs).map((histogram) => missCountOf(histogram)(capacity));
}
