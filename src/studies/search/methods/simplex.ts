import { sum } from "../../../../hw/contract/counts.js";

export type Point = readonly number[];

export interface Vertex<Value> {
  readonly point: Point;
  readonly value: Value;
}

export interface Landscape<Value> {
  valueAt(point: Point): Promise<Value>;
  /** Negative if the first is better. */
  rank(a: Value, b: Value): number;
}

const [REFLECTION, EXPANSION, CONTRACTION, SHRINK] = [-1, -2, 0.5, 0.5];

/** One step of Nelder and Mead's method, in its standard form. The best vertex comes first. */
export async function stepSimplex<Value>(
  simplex: readonly Vertex<Value>[],
  landscape: Landscape<Value>,
): Promise<Vertex<Value>[]> {
  const isBetter = (a: Vertex<Value>, b: Vertex<Value>): boolean =>
    landscape.rank(a.value, b.value) < 0;
  const kept = simplex.slice(0, -1);
  const [best, secondWorst, worst] = [simplex[0], kept[kept.length - 1], simplex[kept.length]];
  const centroid = best.point.map(
    (_, axis) => sum(kept.map(({ point }) => point[axis])) / kept.length,
  );
  const onLine = async (share: number): Promise<Vertex<Value>> =>
    (await verticesAt([between(centroid, worst.point, share)], landscape))[0];

  let next = await onLine(REFLECTION);
  if (isBetter(next, best)) {
    const expanded = await onLine(EXPANSION);
    if (isBetter(expanded, next)) next = expanded;
  } else if (isBetter(secondWorst, next)) {
    next = await onLine(CONTRACTION);
    if (!isBetter(next, worst)) {
      return verticesAt(
        simplex.map(({ point }) => between(best.point, point, SHRINK)),
        landscape,
      );
    }
  }
  return [...kept, next].sort((a, b) => landscape.rank(a.value, b.value));
}

/** The best first. */
export async function verticesAt<Value>(
  points: readonly Point[],
  landscape: Landscape<Value>,
): Promise<Vertex<Value>[]> {
  const vertices = await Promise.all(
    points.map(async (point) => ({ point, value: await landscape.valueAt(point) })),
  );
  return vertices.sort((a, b) => landscape.rank(a.value, b.value));
}

function between(from: Point, to: Point, share: number): Point {
  return from.map((start, axis) => start + share * (to[axis] - start));
}
