import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { accpStep } from "../../controllers/policies/cpi/accp.js";
import { estimate, shifted } from "../../controllers/policies/cpi/cpi-model.js";
import { drive, prepare } from "../support/controller.js";
import { sum, times } from "../support/machine.js";

describe("accp", () => {
  const TABLE = [
    { cpi: 74, gains: [0, 0, 0, 0] },
    { cpi: 12.27, gains: [52870, 41935, 42245, 41700] },
    { cpi: 12.73, gains: [21694, 13211, 12881, 11706] },
    { cpi: 9.14, gains: [9683, 10293, 7691, 4813] },
  ];

  it.each([
    [
      [8, 8, 8, 8],
      [8, 12, 8, 4],
    ],
    [
      [8, 12, 8, 4],
      [8, 12, 8, 4],
    ],
    [
      [8, 11, 8, 5],
      [8, 15, 8, 1],
    ],
  ])("takes %j to %j on the source's counters", (before, after) => {
    expect(accpStep(TABLE, before)).toEqual(after);
  });

  it("oscillates between two equal programs, unless it starts even", () => {
    const hits = times(20, (i) => Math.max(0, 100 * (16 - i)));
    const step = (shares) =>
      accpStep(
        shares.map((ways) => ({
          cpi: 1 + (300 * sum(hits.slice(ways))) / 1e6,
          gains: hits.slice(ways, ways + 4),
        })),
        shares,
      );
    expect(
      [
        [7, 9],
        [11, 5],
        [8, 8],
      ].map(step),
    ).toEqual([
      [11, 5],
      [7, 9],
      [8, 8],
    ]);
  });

  it("moves at most four ways between two cores, whatever the scale of its counters", () => {
    const claim = fc.record({
      cpi: fc.option(fc.integer({ min: 1, max: 5 }), { nil: undefined }),
      gains: fc.array(fc.nat(5), { minLength: 4, maxLength: 4 }),
    });
    fc.assert(
      fc.property(
        fc.array(fc.tuple(claim, fc.integer({ min: 1, max: 8 })), { minLength: 1 }),
        (cores) => {
          const [claims, before] = [0, 1].map((part) => cores.map((core) => core[part]));
          const after = accpStep(claims, before);
          const moves = after.map((ways, i) => ways - before[i]).filter(Boolean);
          expect([
            sum(moves),
            moves.length <= 2,
            Math.max(...moves) <= 4,
            Math.min(...after) > 0,
          ]).toEqual([0, true, true, true]);
          const larger = claims.map(({ cpi, gains }) => ({
            cpi: cpi && 3 * cpi,
            gains: gains.map((gain) => 7 * gain),
          }));
          expect(accpStep(larger, before)).toEqual(after);
        },
      ),
    );
  });
});

describe("cpi-model", () => {
  const CPIS = [(ways) => 5 - 0.25 * ways, (ways) => 2.5 - 0.1 * ways];

  it("stops one way short of the best, as worked", () => {
    const models = CPIS.map((cpi) => [4, 9].map((ways) => ({ ways, cpi: cpi(ways) })));
    const step = (shares) =>
      shifted(
        shares.map((ways, i) => CPIS[i](ways)),
        models,
        shares,
      );
    expect(
      [
        [8, 8],
        [11, 5],
      ].map(step),
    ).toEqual([
      [11, 5],
      [11, 5],
    ]);
  });

  it("joins its points, and expects no harm from more ways beyond them", () => {
    const model = [
      [2, 4],
      [4, 2],
      [6, 3],
    ].map(([ways, cpi]) => ({ ways, cpi }));
    expect(times(8, (i) => estimate(model, i + 1))).toEqual([5, 4, 3, 2, 2.5, 3, 3, 3]);
  });

  it.each([
    ["learns the curves with one probe", CPIS, [8, 9, 11, 11]],
    ["drains the donor for a slow core that gains nothing", [() => 9, CPIS[1]], [8, 9, 15, 15]],
  ])("%s", async (_, cpis, expected) => {
    const steps = drive(await prepare("cpi-model", 2), 3, ({ cores }) => ({
      cores: cores.map(({ ways }, i) => ({
        ways,
        instructions: 1000,
        cycles: 1000 * cpis[i](ways),
      })),
    }));
    expect(steps.map(({ cores }) => cores[0].ways)).toEqual(expected);
  });
});
