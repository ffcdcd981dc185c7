import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { expiries } from "../../controllers/allocators/hull.js";
import { restarts } from "../../controllers/allocators/restarts.js";
import { evenSplit, greedy, lookahead, optimal, peekahead, reverse } from "../../src/index.js";
import { sum, times } from "../support/machine.js";

const all = [lookahead, peekahead, greedy, reverse, restarts, optimal];
const hits = (gains, ways) => sum(gains.map((gain, core) => sum(gain.slice(0, ways[core]))));
const curves = (text: string) =>
  text.split("|").map((curve) => curve.trim().split(" ").map(Number));

function splits(ways, cores, least) {
  if (cores === 1) return ways >= least ? [[ways]] : [];
  return times(Math.max(0, ways - least + 1), (extra) =>
    splits(ways - least - extra, cores - 1, least).map((rest) => [least + extra, ...rest]),
  ).flat();
}

const best = (gains, least = 1) =>
  Math.max(...splits(gains[0].length, gains.length, least).map((ways) => hits(gains, ways)));

const anyGains = fc
  .tuple(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 8, max: 11 }))
  .chain(([cores, ways]) =>
    fc.array(fc.array(fc.oneof(fc.constant(0), fc.nat(50)), { minLength: ways, maxLength: ways }), {
      minLength: cores,
      maxLength: cores,
    }),
  );

describe("the allocators", () => {
  it.each([
    ["diminishing", "40 30 20 10 5 2 1 0 | 50 25 12 6 3 1 0 0", [4, 4], [4, 4], 193],
    ["a cliff", "10 0 0 0 100 0 0 0 | 20 12 10 8 6 4 2 1", [5, 3], [1, 7], 152],
    [
      "three cores",
      "5 0 30 0 0 0 0 0 | 9 8 7 6 5 4 3 2 | 1 0 0 0 0 0 0 0",
      [3, 4, 1],
      [1, 6, 1],
      66,
    ],
    ["a cliff out of reach", "0 0 0 0 0 0 0 99 | 8 7 6 5 4 3 2 1", [1, 7], [1, 7], 35],
    ["idle", "0 0 0 0 0 0 0 0 | 0 0 0 0 0 0 0 0", [4, 4], [4, 4], 0],
    ["twin cliffs", "0 0 0 0 60 0 0 0 | 0 0 0 0 60 0 0 0", [5, 3], [5, 3], 60],
    ["lookahead falling short", "0 0 17 0 0 11 | 0 0 18 16 0 10", [2, 4], [3, 3], 35],
  ])("give the worked answer for %s", (_, text, byLookahead, byGreedy, most) => {
    const gains = curves(text);
    expect([lookahead(gains), greedy(gains)]).toEqual([byLookahead, byGreedy]);
    expect(hits(gains, optimal(gains))).toBe(most);
  });

  it.each([
    ["10 0 50 0 | 10 8 6 4", "3 1 | 1 3 | 3 1 | 3 1"],
    ["10 0 0 9 | 10 8 6 4", "1 3 | 1 3 | 1 3 | 3 1"],
    ["10 0 12 0 | 10 7 1 0", "3 1 | 1 3 | 1 3 | 3 1"],
  ])("disagree as worked out on %s", (text, expected) => {
    const answers = [optimal, greedy, lookahead, reverse].map((allocate) => allocate(curves(text)));
    expect(answers).toEqual(curves(expected));
  });

  it("minimise misses at 3 and 1 ways, where a cost per miss would not", () => {
    expect(optimal(curves("50 40 40 0 | 50 20 10 0"))).toEqual([3, 1]);
  });

  it("share out every way, keep the minimum, and ignore a common factor", () => {
    fc.assert(
      fc.property(anyGains, fc.constantFrom(0, 1, 2), (gains, minWays) => {
        for (const allocate of all) {
          const ways = allocate(gains, { minWays });
          expect(sum(ways)).toBe(gains[0].length);
          expect(Math.min(...ways)).toBeGreaterThanOrEqual(minWays);
          expect(
            allocate(
              gains.map((gain) => gain.map((step) => 7 * step)),
              { minWays },
            ),
          ).toEqual(ways);
        }
      }),
    );
  });

  it("all reach the optimum when gains diminish, where lookahead is greedy", () => {
    fc.assert(
      fc.property(anyGains, (unsorted) => {
        const gains = unsorted.map((gain) => gain.toSorted((a, b) => b - a));
        for (const allocate of all) expect(hits(gains, allocate(gains))).toBe(best(gains));
        expect(lookahead(gains)).toEqual(greedy(gains));
      }),
    );
  });

  it("include one that equals brute force on any curves, in any core order", () => {
    expect([splits(16, 2, 1).length, splits(16, 4, 1).length]).toEqual([15, 455]);
    fc.assert(
      fc.property(anyGains, fc.constantFrom(0, 1, 2), (gains, minWays) => {
        for (const order of [gains, gains.toReversed()]) {
          expect(hits(order, optimal(order, { minWays }))).toBe(best(gains, minWays));
        }
      }),
    );
  });

  it("include one that gives lookahead's answer from the hulls, ties included", () => {
    const never = Number.POSITIVE_INFINITY;
    expect(expiries([0, 10, 10, 10, 10, 110, 110, 110], 1).slice(1)).toEqual([
      never,
      5,
      5,
      5,
      never,
      never,
      never,
    ]);
    const coarse = anyGains.map((gains) => gains.map((gain) => gain.map((step) => step % 3)));
    fc.assert(
      fc.property(
        fc.oneof(anyGains, coarse),
        fc.nat(2),
        fc.integer({ min: 8, max: 9 }),
        (gains, minWays, most) => {
          const options = { minWays, ways: Math.min(most, gains[0].length) };
          expect(peekahead(gains, options)).toEqual(lookahead(gains, options));
        },
      ),
      { numRuns: 1000 },
    );
  });

  it("include one that restarts greedy where a gain rises, and so equals brute force", () => {
    const worked = ["10 6 3 1 | 8 7 2 1", "10 1 50 0 | 9 8 7 6"].map(curves);
    expect(worked.map((gains) => restarts(gains, { minWays: 0 }))).toEqual([
      [2, 2],
      [3, 1],
    ]);
    expect(greedy(worked[1], { minWays: 0 })).toEqual([1, 3]);
    fc.assert(
      fc.property(anyGains, fc.nat(2), (gains, minWays) => {
        expect(hits(gains, restarts(gains, { minWays }))).toBe(best(gains, minWays));
      }),
    );
  });

  it("keep the current allocation among equals under optimal, or else favour the lowest core", () => {
    const gains = curves("9 0 0 0 | 9 0 0 0");
    expect(optimal(gains, { current: [1, 3] })).toEqual([1, 3]);
    expect(optimal(gains)).toEqual([3, 1]);
    expect(optimal(curves("9 1 0 0 | 9 0 0 0"), { current: [1, 3] })).toEqual([3, 1]);
  });

  it("refuse more cores than ways, and a gain that is no number", () => {
    for (const allocate of all) {
      expect(() => allocate(curves("1 1 | 1 1 | 1 1"))).toThrow("3 cores cannot each have 1 of 2");
      expect(() => allocate([[1, Number.NaN]])).toThrow("finite gain");
    }
  });

  it("split evenly with the remainder at the lowest cores", () => {
    expect(evenSplit(11, 4)).toEqual([3, 3, 3, 2]);
  });
});
