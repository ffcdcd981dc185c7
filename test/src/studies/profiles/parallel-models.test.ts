import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { accessesOf, missCountOf } from "../../../../controllers/predictors/histogram.js";
import { totalCurvesOf } from "../../../../src/inputs/profiles/profile.js";
import { amatOf, bestSplit, splitsOf } from "../../../../src/studies/models/hierarchy/amat.js";
import {
  cCore,
  cShare,
  missesWithConflicts,
} from "../../../../src/studies/models/scaling/capacities.js";
import {
  groupMeans,
  infiniteAt,
  spreadAndShifted,
  withLargerProblem,
  withMoreThreads,
} from "../../../../src/studies/models/scaling/reference-groups.js";
import { accuracyOf, binStarts, mpkiError } from "../../../../src/studies/profiles/accuracy.js";
import { sum, times } from "../../../support/machine.js";
import { histogram, tallied, threadsOf } from "../../../support/profiles.js";

const histograms = fc
  .array(fc.integer({ min: -1, max: 500 }), { minLength: 1, size: "medium" })
  .map((list) => tallied([7, ...list]));
const curve = (list) => (at) => list[Math.min(at, list.length - 1)];
const TO_16 = { step: 2, factor: 4 };

describe("reference groups", () => {
  it.each([
    [100, 200, "reuse", 800],
    [1000, 1414, "reuse", 2828],
    [500, 500, "reuse", 500],
    [1000, 500, "private", 125],
    [0, 9, "reuse", 9],
    [100, 900, "reuse", 3600],
    [100, 50, "reuse", 50],
  ])(
    "take %i at two threads and %i at four, of %s, to %i at sixteen",
    (two, four, kind, sixteen) => {
      const predicted = withMoreThreads(
        histogram({ [two]: 5 }, 100),
        histogram({ [four]: 5 }, 130),
        TO_16,
        kind,
      );
      expect(predicted).toEqual(histogram({ [sixteen]: 5 }, 190));
    },
  );

  it("have equal counts, and leave no count below 0", () => {
    expect([...groupMeans(histogram({ 0: 3, 8: 1, 10: 4 }), 2)]).toEqual([2, 10]);
    expect(infiniteAt(100, 10, TO_16)).toBe(0);
  });

  it("keep the references, and move one way, by no more than the threads grow", () => {
    fc.assert(
      fc.property(histograms, histograms, fc.nat(600), (two, four, lines) => {
        const finite = (each) => missCountOf({ ...each, infinite: 0 });
        const grouped = finite(withMoreThreads(two, four, { step: 2, factor: 1 }, "reuse"));
        const [right, left] = ["reuse", "private"].map((kind) =>
          finite(withMoreThreads(two, four, TO_16, kind)),
        );
        expect(right(0)).toBeCloseTo(sum(four.counts));
        expect(right(lines)).toBeGreaterThanOrEqual(grouped(lines) - 1e-9);
        expect(right(4 * lines + 2)).toBeLessThanOrEqual(grouped(lines) + 1e-9);
        expect(left(lines)).toBeLessThanOrEqual(grouped(lines) + 1e-9);
        expect(withMoreThreads(four, four, TO_16, "reuse")).toEqual(four);
        expect(sum(spreadAndShifted(two, four, TO_16).counts)).toBeCloseTo(sum(four.counts));
      }),
      { numRuns: 40 },
    );
  });

  it("spread the longest shared reuse evenly, and half of one that is half as long", () => {
    const shared = histogram({ 50000: 1000, 100000: 1000 });
    const misses = missCountOf(spreadAndShifted(shared, shared, TO_16));
    expect([50_000, 50_001, 200_000, 300_000].map((lines) => Math.round(misses(lines)))).toEqual([
      1750, 1250, 500, 250,
    ]);
  });

  it("grow with the problem", () => {
    const predicted = withLargerProblem(
      histogram({ 3: 1, 100: 1 }, 1),
      histogram({ 3: 4, 400: 4 }, 4),
      { step: 4, factor: 16 },
      16,
    );
    expect(predicted).toEqual(histogram({ 3: 64, 6400: 64 }, 64));
  });
});

describe("accuracy", () => {
  it("gives the worked example, on Wu and Yeung's bins", () => {
    const [predicted, measured] = [
      [40, 40, 10, 10],
      [50, 30, 15, 5],
    ].map((list) => histogram({ ...list }, 7));
    const { profileAccuracy, performanceAccuracy } = accuracyOf(
      predicted,
      measured,
      [0, 1, 2, 3],
      "left-out",
    );
    expect([profileAccuracy, performanceAccuracy]).toEqual([0.85, 0.9]);
    expect(binStarts(6200, 64).slice(-5)).toEqual([512, 1024, 2048, 4096, 6144]);
    expect(mpkiError(0.1, 0.05, 0.05)).toBe(0.5);
  });

  it("is 1 for equal profiles, and from 0 to 1 either way round for equal totals", () => {
    fc.assert(
      fc.property(histograms, (one) => {
        const other = { ...one, counts: one.counts.toReversed() };
        const of = (a, b) => accuracyOf(a, b, binStarts(500, 64), "counted");
        expect(of(one, one)).toEqual({ profileAccuracy: 1, performanceAccuracy: 1 });
        expect(of(one, other).profileAccuracy).toBe(of(other, one).profileAccuracy);
        expect(of(one, other).profileAccuracy).toBeGreaterThanOrEqual(0);
      }),
    );
  });
});

describe("the capacities of scaling", () => {
  it("give the worked examples", () => {
    const one = curve([100, 40, 20, 10, 10]);
    expect([cCore(one, curve([100, 90, 60, 20, 11, 10]), 8), cCore(one, one, 8)]).toEqual([3, 0]);
    expect(cShare(curve([100, 60, 40, 20, 10]), curve([100, 60, 42, 25, 20]), 4)).toBe(3);
  });

  it.each([1, 4])("sharing never pays for %i loops over their own data", (threads) => {
    const steps = times(400, (i) => [
      i % threads,
      100 * (i % threads) + (Math.floor(i / threads) % 10),
      false,
    ]);
    const curves = totalCurvesOf({ ...threadsOf(threads, steps), threads });
    expect(cShare(curves.shared, curves.private, 100, threads)).toBeNull();
  });

  it("conflicts follow the binomial, and one set has none", () => {
    expect(
      [2, 3, 4].map((at) => missesWithConflicts(histogram({ [at]: 1 }), { sets: 2, ways: 2 })),
    ).toEqual([0.25, 0.5, 1]);
    fc.assert(
      fc.property(histograms, fc.integer({ min: 1, max: 40 }), (reuse, ways) => {
        expect(missesWithConflicts(reuse, { sets: 1, ways })).toBeCloseTo(missCountOf(reuse)(ways));
        const misses = missesWithConflicts(reuse, { sets: 8, ways });
        expect(misses).toBeGreaterThanOrEqual(missCountOf(reuse)(8 * ways));
        expect(misses).toBeLessThanOrEqual(accessesOf(reuse));
      }),
    );
  });
});

describe("a tiled chip", () => {
  const chip = { threads: 16, l1: 1, l2: 4, llc: 10, directory: 10, memory: 200, hop: 3 };
  const misses = { references: 1000, l1: 300, private: 20, unforwarded: 15, shared: 10 };

  it("gives the worked examples", () => {
    expect([50, 200].map((l2) => amatOf(chip, { ...misses, l2 }))).toEqual([
      { private: 6.85, shared: 6.5 },
      { private: 8.35, shared: 12.5 },
    ]);
  });

  it("does better shared just when the paper's inequality says so", () => {
    fc.assert(
      fc.property(fc.array(fc.nat(300), { minLength: 4, maxLength: 4 }), (list) => {
        const [mc, mf, mp, m2] = list.toSorted((a, b) => a - b);
        const amat = amatOf(chip, { ...misses, l2: m2, private: mp, unforwarded: mf, shared: mc });
        expect(amat.shared < amat.private).toBe(
          230 * (mf - mc) > 30 * m2 - 25 * mp - 40 * (mp - mf),
        );
        expect(Math.min(amat.shared, amat.private)).toBeGreaterThanOrEqual(1);
      }),
    );
  });

  it("divides a budget over the paper's range, and takes the best, or else the larger LLC", () => {
    // In KiB.
    const splits = splitsOf(64 * 1024, 16 * 8, 128);
    expect([splits[0], splits.at(-1)].map(({ l2, llc }) => [l2 / 16, llc / 1024])).toEqual([
      [16, 63.75],
      [2048, 32],
    ]);
    expect(splits.filter(({ l2, llc }) => l2 + llc !== 64 * 1024)).toEqual([]);
    expect(bestSplit(splits, ({ l2 }) => 1 / l2)).toMatchObject({
      split: splits.at(-1),
      sensitivity: 127,
    });
    expect(bestSplit(splits, () => 2).split).toBe(splits[0]);
    expect(splitsOf(511, 128, 1)).toEqual([]);
  });
});
