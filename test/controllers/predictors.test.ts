import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { aggregatedRd, foa, hierarchyScan, prob, sdc, uniformStepOptimum } from "waykeeper";
import { aggregated } from "../../controllers/predictors/aggregated-rd.js";
import {
  distinctLines,
  foaWays,
  missChances,
  sdcWays,
} from "../../controllers/predictors/contention.js";
import { designer, risingSizes } from "../../controllers/predictors/hierarchy-scan.js";
import {
  accessesOf,
  missCountOf,
  sequenceLengths,
} from "../../controllers/predictors/histogram.js";
import { Random } from "../../hw/tables/random.js";
import { geometricProfile } from "../../src/studies/models/contention/geometric-profile.js";
import { sum, times } from "../support/machine.js";
import { histogram, linesOf, near, reuseOf } from "../support/profiles.js";

const X = { hits: [40, 30, 20, 5], misses: 5 };
const Y = { hits: [50, 10, 10, 10], misses: 120 };

const counts = fc.record({
  hits: fc.array(fc.nat(200), { minLength: 4, maxLength: 4 }),
  misses: fc.nat(200),
  cycles: fc.integer({ min: 1, max: 50 }),
});
const mixes = fc.array(counts, { minLength: 1, maxLength: 4 });

describe.each([
  ["foa", foa],
  ["sdc", sdc],
  ["prob", prob],
  ["aggregated-rd", (programs) => aggregatedRd(programs, 4)],
])("%s, on shadow tags", (_, model) => {
  it("predicts from the misses alone to the accesses, by the ratio of the rates only", () => {
    fc.assert(
      fc.property(mixes, (programs) => {
        const predicted = model(programs);
        for (const [i, program] of programs.entries()) {
          expect(predicted[i]).toBeGreaterThanOrEqual(program.misses - 1e-9);
          expect(predicted[i]).toBeLessThanOrEqual(accessesOf(program) + 1e-9);
        }
        expect(model(programs.map((each) => ({ ...each, cycles: 8 * each.cycles })))).toEqual(
          predicted,
        );
      }),
    );
  });

  it("sees no harm from an idle program", () => {
    expect(model([X, { hits: [0, 0, 0, 0], misses: 0 }])).toEqual([5, 0]);
  });
});

describe("frequency of access and stack distance competition", () => {
  it("give the worked example", () => {
    expect([near(foaWays([X, Y])), near(foa([X, Y]), 2)]).toEqual([
      near([4 / 3, 8 / 3]),
      [50, 133.33],
    ]);
    expect([sdcWays([X, Y]), sdc([X, Y])]).toEqual([
      [3, 1],
      [10, 150],
    ]);
  });

  it("give out all ways, and equal shares to copies", () => {
    fc.assert(
      fc.property(mixes, (programs) => {
        expect([sum(foaWays(programs)), sum(sdcWays(programs))].map(Math.round)).toEqual([4, 4]);
        expect(foaWays([programs[0], programs[0]])).toEqual([2, 2]);
        expect(sdcWays(programs.map((each) => ({ ...each, misses: 999 })))).toEqual(
          sdcWays(programs),
        );
      }),
    );
  });

  it("competition finds the best partition of falling profiles", () => {
    fc.assert(
      fc.property(counts, counts, (...pair) => {
        const [a, b] = pair.map(({ hits, misses }) => ({
          hits: hits.toSorted((x, y) => y - x),
          misses,
        }));
        const totals = times(5, (ways) => sum([...a.hits.slice(ways), ...b.hits.slice(4 - ways)]));
        expect(sum(sdc([a, b]))).toBe(a.misses + b.misses + Math.min(...totals));
      }),
    );
  });
});

describe("the inductive probability model", () => {
  it("gives the worked example", () => {
    expect([2, 3, 4].map((accesses) => near(distinctLines(Y, accesses)))).toEqual([
      [0, 0.25, 0.75, 0],
      [0, 0.0625, 0.4125, 0.525],
      [0, 0.015625, 0.170625, 0.4725],
    ]);
    const measured = { ...X, lengths: [2, 4, 7, 12] };
    expect(near(missChances(measured, [Y]))).toEqual([0.34125, 0.997574, 1, 1]);
    expect(prob([measured, Y])[0]).toBeCloseTo(73.577, 3);
    expect(near(sequenceLengths(X), 3)).toEqual([2, 3.667, 7, 17]);
    expect(near(prob([X, Y]), 3)).toEqual([73.424, 136]);
  });

  it("misses beside a stream just when its accesses pass the ways that are left", () => {
    fc.assert(
      fc.property(fc.nat(400), (misses) => {
        const lengths = [2, 4, 7, 12];
        const expected = lengths.map(
          (length, depth) => +(Math.floor((length * misses) / 100) > 3 - depth),
        );
        expect(missChances({ ...X, lengths }, [{ hits: [0, 0, 0, 0], misses }])).toEqual(expected);
      }),
    );
  });

  it("rises with a co-runner's rate, and with another co-runner", () => {
    fc.assert(
      fc.property(counts, counts, counts, (own, other, third) => {
        const least = prob([own, other])[0] - 1e-9;
        expect(prob([own, { ...other, cycles: other.cycles / 2 }])[0]).toBeGreaterThanOrEqual(
          least,
        );
        expect(prob([own, other, third])[0]).toBeGreaterThanOrEqual(least);
      }),
    );
  });

  it.each([
    [0.9, [2.4995, 3.6809, 4.1738]],
    [0.5, [0.1388, 0.2719, 0.1449]],
  ])("gives the case study of a geometric profile of ratio %f", (ratio, extra) => {
    const base = geometricProfile(ratio, 8);
    const rivals = [
      base,
      { ...base, hits: base.hits.map((hits) => 4 * hits) },
      { ...base, misses: 4 * base.misses },
    ];
    expect(
      near(
        rivals.map((rival) => prob([base, rival])[0] - base.misses),
        4,
      ),
    ).toEqual(extra);
    expect(accessesOf(base)).toBeCloseTo(1 / (1 - ratio));
  });
});

describe("aggregated reuse distance", () => {
  it("moves the paper's distance of 3 to 5", () => {
    const own = { ...histogram({ 3: 4 }), between: [4] };
    const other = { ...histogram({ 0: 1, 1: 1, 2: 1, 3: 1 }), between: [0, 2, 5, 9] };
    for (const lookup of ["nearest", "interpolated"])
      expect(aggregated([own, other], lookup)[0].distances).toEqual([5]);
  });

  it("needs interpolation on sparse tables", () => {
    const random = new Random(1);
    const picks = times(8000, () => random.below(100));
    const stream = times(8000, (i) => 1000 + i);
    const loops = [50, 200].map((length) => reuseOf(times(8000, (i) => i % length)));
    const missesOf = (programs) =>
      ["nearest", "interpolated"].map((lookup) =>
        missCountOf(aggregated(programs, lookup)[0])(128),
      );
    expect(missesOf(loops)).toEqual([8000, 50]);
    const [nearest, interpolated] = missesOf([picks, stream].map(reuseOf));
    const together =
      missCountOf(reuseOf(picks.flatMap((line, i) => [line, stream[i]])))(128) - 8000;
    expect(nearest).toBe(100);
    expect(interpolated / together).toBeCloseTo(1, 1);
  });

  it("keeps the counts and the first touches, and never lowers the misses", () => {
    const programs = fc.array(fc.array(fc.nat(20), { size: "medium" }).map(reuseOf), {
      minLength: 2,
      maxLength: 3,
    });
    fc.assert(
      fc.property(
        programs,
        fc.constantFrom("nearest", "interpolated"),
        fc.nat(40),
        (alone, lookup, lines) => {
          for (const [i, shared] of aggregated(alone, lookup).entries()) {
            expect([accessesOf(shared), shared.infinite]).toEqual([
              accessesOf(alone[i]),
              alone[i].infinite,
            ]);
            expect(missCountOf(shared)(lines)).toBeGreaterThanOrEqual(missCountOf(alone[i])(lines));
          }
        },
      ),
    );
  });
});

describe("the scan of hierarchies", () => {
  const reuse = reuseOf(linesOf("A B C A D B B A A B"));
  const level = { reuse, sizes: [1, 2, 4], penalty: 10 };
  const cpi = ({ stall }) => 1 + stall / 10;
  const cost = ({ sizes }) => sum(sizes);

  it("has the paper's 560 designs, and the worked example", () => {
    expect(
      risingSizes([10, 11, 12].map((first) => ({ sizes: times(14, (i) => 2 ** (first + i)) }))),
    ).toHaveLength(560);
    expect(hierarchyScan([level], cost).map(cpi)).toEqual([9, 8, 5]);
    expect(
      [6.5, 4].map(
        (most) => hierarchyScan([level], cost, (design) => cpi(design) <= most)[0]?.sizes,
      ),
    ).toEqual([[4], undefined]);
    expect(
      [false, true].map(
        (exclusive) => designer([level, { ...level, exclusive }])([1, 2]).misses[1],
      ),
    ).toEqual([7, 5]);
  });

  it("finds the fewest ways that keep a bound, from shadow tags", () => {
    fc.assert(
      fc.property(counts, fc.nat(600), (umon, most) => {
        const ways = [1, 2, 3, 4];
        const [best] = hierarchyScan(
          [{ reuse: umon, sizes: ways, penalty: 1 }],
          cost,
          ({ stall }) => stall <= most,
        );
        expect(best?.sizes[0]).toBe(
          ways.find((count) => umon.misses + sum(umon.hits.slice(count)) <= most),
        );
      }),
    );
  });
});

describe("the optimum for a flat histogram", () => {
  const levels = [
    { penalty: 10, weight: 4 },
    { penalty: 100, weight: 1 },
  ];

  it("gives the worked example, no cache where none is needed, and nothing below the base", () => {
    expect(near(uniformStepOptimum(1000, levels, 60), 3)).toEqual([12.469, 498.753]);
    expect([110, -1].map((stall) => uniformStepOptimum(1000, levels, stall))).toEqual([
      [0, 0],
      undefined,
    ]);
    expect(uniformStepOptimum({ hits: times(8, () => 5), misses: 3 }, [levels[1]], 25)).toEqual([
      6,
    ]);
  });

  it("meets the bound, within the cut-off, and no other such sizes cost less", () => {
    const level = fc.record({
      penalty: fc.integer({ min: 1, max: 200 }),
      weight: fc.integer({ min: 1, max: 9 }),
    });
    fc.assert(
      fc.property(level, level, fc.nat(100), (a, b, percent) => {
        const stall = ((a.penalty + b.penalty) * percent) / 100;
        const [x, y] = uniformStepOptimum(1, [a, b], stall);
        expect(a.penalty * (1 - x) + b.penalty * (1 - y)).toBeCloseTo(stall);
        expect(Math.max(x, y)).toBeLessThanOrEqual(1);
        const costs = times(101, (step) => {
          const other = Math.max(0, 1 - (stall - a.penalty * (1 - step / 100)) / b.penalty);
          return other > 1
            ? Number.POSITIVE_INFINITY
            : a.weight * (step / 100) ** 2 + b.weight * other ** 2;
        });
        expect(a.weight * x ** 2 + b.weight * y ** 2).toBeLessThanOrEqual(
          Math.min(...costs) + 1e-9,
        );
      }),
    );
  });
});
