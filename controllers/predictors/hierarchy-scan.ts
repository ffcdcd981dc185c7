// Wu, Chen, Ho, Lee and Tsay's exhaustive search for the sizes of a hierarchy.
import { sum } from "../../hw/contract/counts.js";
import { missCountOf, type Reuse } from "./histogram.js";

export interface ScannedLevel {
  /** Of the references that it serves, with no level above it. */
  readonly reuse: Reuse;
  /** The capacities to try: lines, or ways for stack counts. */
  readonly sizes: readonly number[];
  /** The cycles that one of its misses adds. */
  readonly penalty: number;
  /** It holds no line that the level above has, so that their capacities add up. */
  readonly exclusive?: boolean;
}

/** Each list has a value for each level. */
export interface Design {
  readonly sizes: readonly number[];
  readonly misses: readonly number[];
  /** The cycles that all misses add. */
  readonly stall: number;
}

export function designer(levels: readonly ScannedLevel[]): (sizes: readonly number[]) => Design {
  const curves = levels.map(({ reuse }) => missCountOf(reuse));
  return (sizes) => {
    let capacity = 0;
    const misses = levels.map(({ exclusive }, i) => {
      capacity = sizes[i] + (exclusive ? capacity : 0);
      return curves[i](capacity);
    });
    return { sizes, misses, stall: sum(misses.map((count, i) => count * levels[i].penalty)) };
  };
}

/** Every choice in which each level is larger than the one above. */
export function risingSizes(levels: readonly Pick<ScannedLevel, "sizes">[]): number[][] {
  return levels.reduce<number[][]>(
    (above, { sizes }) =>
      above.flatMap((chosen) =>
        sizes.filter((size) => size > (chosen.at(-1) ?? 0)).map((size) => [...chosen, size]),
      ),
    [[]],
  );
}

/** The feasible designs, with the least `objective` first. A tie goes to the smaller. */
export function hierarchyScan(
  levels: readonly ScannedLevel[],
  objective: (design: Design) => number,
  isFeasible: (design: Design) => boolean = () => true,
): Design[] {
  return risingSizes(levels)
    .map(designer(levels))
    .filter(isFeasible)
    .sort((a, b) => objective(a) - objective(b) || sum(a.sizes) - sum(b.sizes));
}
