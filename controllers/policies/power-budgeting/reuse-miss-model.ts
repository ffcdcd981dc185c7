import { sum } from "../../../hw/contract/counts.js";
import type { CacheDescription } from "../../../hw/contract/description.js";
import type { Geometry } from "../../../hw/contract/geometry.js";
import type { Reading } from "../../../hw/contract/readings.js";

type Rule = CacheDescription["replacement"];

/**
 * The miss ratio of each shape, from reuse distances within groups of addresses. Each line in
 * between falls into the reference's set with probability groups / sets, and the replacement rule
 * decides what that many do to it. Sen and Wood print no formulas: these are ours.
 */
export function reuseMissRatios(
  { distances, infinite }: Reading<"reuse-sampler">,
  groups: number,
  shapes: readonly Geometry[],
  rule: Rule,
): number[] {
  const samples = sum(distances) + infinite;
  if (samples === 0) return shapes.map(() => 1);
  const shares = new Float64Array(distances.length).map((_, d) => distances[d] / samples);
  const setCounts = [...new Set(shapes.map(({ sets }) => sets))];
  // Under LRU, whatever lies deeper than the ways misses alike.
  const isStack = rule === "lru" || rule === "fifo";
  const depth = isStack ? Math.max(...shapes.map(({ ways }) => ways)) : shares.length;
  const inSet = setCounts.map((sets) => thinned(shares, groups / sets, depth));
  return shapes.map(({ sets, ways }) => missRatio(inSet[setCounts.indexOf(sets)], ways, rule));
}

/**
 * The first terms of the distribution of Binomial(d, p), given that of d: Horner's rule on its
 * generating function.
 */
function thinned(shares: Float64Array, p: number, terms: number): Float64Array {
  const result = new Float64Array(Math.min(terms, shares.length));
  const longest = shares.findLastIndex((share) => share > 0);
  for (let d = longest; d >= 0; d--) {
    for (let k = Math.min(result.length - 1, longest - d); k > 0; k--)
      result[k] = result[k] * (1 - p) + result[k - 1] * p;
    result[0] = result[0] * (1 - p) + shares[d];
  }
  return result;
}

function missRatio(inSet: Float64Array, ways: number, rule: Rule): number {
  const missing = (hit: (k: number) => number): number =>
    Math.max(0, 1 - inSet.reduce((hits, share, k) => hits + share * hit(k), 0));
  if (rule === "plru") {
    const hits = plruHits(ways, inSet.length);
    return missing((k) => hits[k]);
  }
  const isRandom = rule === "random" || (rule === "nmru" && ways > 2);
  if (!isRandom) return missing((k) => (k < ways ? 1 : 0));
  // Each miss in between may evict the line, so the ratio depends on itself.
  const accesses = accessesToSee(inSet);
  const spared = rule === "nmru" ? 1 : 0;
  const survival = 1 - 1 / (ways - spared);
  let ratio = 1;
  for (let round = 0, before = 2; before - ratio > 1e-6 && round < 1000; round++) {
    before = ratio;
    ratio = missing((k) => survival ** (Math.max(0, accesses[k] - spared) * before));
  }
  return ratio;
}

/** The accesses to a set in which it sees 0, 1, … distinct lines: repeats get likelier as they add up. */
function accessesToSee(inSet: Float64Array): number[] {
  const accesses = [0];
  let isNew = 1;
  for (const [k, share] of inSet.entries()) {
    accesses.push(accesses[k] + 1 / Math.max(isNew, Number.EPSILON));
    isNew -= share;
  }
  return accesses;
}

const plruTables = new Map<number, readonly number[]>();

/** The chance of a hit after 0, 1, … other lines of the set, in a tree of so many ways. */
export function plruHits(ways: number, length: number): readonly number[] {
  const known = plruTables.get(ways);
  if (known && known.length >= length) return known;
  const half = ways > 2 ? plruHits(Math.ceil(ways / 2), length) : undefined;
  const table = Array.from({ length }, (_, k) => {
    if (!half) return k < ways ? 1 : 0;
    if (k <= Math.log2(ways)) return 1;
    // One line is surely in the other half. With more than that half holds, one is in ours.
    const sure = k <= ways / 2 + 1 ? 0 : 1;
    return sum(fairCoins(k - 1 - sure).map((chance, ours) => chance * half[sure + ours]));
  });
  plruTables.set(ways, table);
  return table;
}

/** Binomial(n, ½), through logarithms, since 2^-n underflows for a long distance. */
function fairCoins(n: number): number[] {
  let log = -n * Math.LN2;
  return Array.from({ length: n + 1 }, (_, heads) => {
    const chance = Math.exp(log);
    log += Math.log((n - heads) / (heads + 1));
    return chance;
  });
}
