/** What 0, 1, … units are worth, given what each further one gains. */
export function runningSums(gain: readonly number[]): number[] {
  const sums = [0];
  for (let unit = 0; unit < gain.length; unit++) sums.push(sums[unit] + gain[unit]);
  return sums;
}

/**
 * Sweeps a curve from `first` on, keeping its upper hull. Gives for each point the later one that
 * took it off the hull, or Infinity. A point on a straight stretch stays.
 */
export function expiries(values: readonly number[], first = 0): number[] {
  const expiry = values.map(() => Number.POSITIVE_INFINITY);
  const hull: number[] = [];
  for (let x = first; x < values.length; x++) {
    while (hull.length > 1) {
      const [a, b] = [hull[hull.length - 2], hull[hull.length - 1]];
      if ((values[b] - values[a]) * (x - a) >= (values[x] - values[a]) * (b - a)) break;
      expiry[b] = x;
      hull.pop();
    }
    hull.push(x);
  }
  return expiry;
}

export function hullVertices(values: readonly number[]): number[] {
  return expiries(values).flatMap((expiry, x) => (Number.isFinite(expiry) ? [] : x));
}

/** A curve's value between two of its points. Beyond the last it is flat. */
export function interpolate(values: readonly number[], x: number): number {
  const below = Math.floor(x);
  if (below >= values.length - 1) return values[values.length - 1];
  return values[below] + (x - below) * (values[below + 1] - values[below]);
}
