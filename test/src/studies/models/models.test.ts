import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { flatten } from "../../../../src/base/settings/settings.js";
import { outcomeOf } from "../../../../src/runs/outcome.js";
import { errorSpread, reuseMissModel } from "../../../../src/studies/models/reuse-miss-model.js";
import { fitZipf, requirements, zipfSdd } from "../../../../src/studies/models/zipf-sdd.js";
import { times } from "../../../support/machine.js";

function predict(model, workload, set, options) {
  const given = (tree) => flatten(tree, () => "test");
  const request = { cores: [{ workload }], settings: given(set), options: given(options) };
  return model.predict({ request, execute: (job) => outcomeOf(job, {}), verify: true });
}

const SMALL = { "l1d.size": 512, l2: "none", "llc.size": "64KiB" };

describe("zipf-sdd", () => {
  it("fits 3600/k² exactly", () => {
    const hits = [3600, 900, 400, 225];
    const close = (value) => expect.closeTo(value, 9);
    expect(fitZipf(hits)).toEqual({
      exponent: close(2),
      intercept: close(Math.log(3600)),
      correlation: close(1),
    });
    expect(requirements(hits, 4)).toEqual({
      ways: 4,
      fittedD: close(0.0625),
      actualD: 0.0625,
      errorInD: close(0),
    });
  });

  it("finds any exponent, leaving out the empty positions", () => {
    fc.assert(
      fc.property(
        fc.double({ min: 0.1, max: 8, noNaN: true }),
        fc.integer({ min: 1, max: 30 }),
        (s, empty) => {
          const hits = times(32, (i) => (i === empty ? 0 : 1e9 * (i + 1) ** -s));
          expect(fitZipf(hits).exponent).toBeCloseTo(s, 9);
          expect(-Math.log(requirements(hits, 32).fittedD) / Math.log(32)).toBeCloseTo(s, 9);
        },
      ),
    );
  });

  it("finds the exponent of the workload that is made from it", async () => {
    const set = { l1d: "none", l2: "none", llc: { size: "64KiB", ways: 8 } };
    const { rows } = await predict(zipfSdd, "zipf-reuse:size=64KiB,ways=8,skew=1.5,gap=1", set, {
      instructions: "300k",
      warmup: "100k",
    });
    expect([rows[0].exponent, rows[0].correlation]).toEqual([
      expect.closeTo(1.5, 1),
      expect.closeTo(1, 2),
    ]);
  });

  it("has no fit for a cyclic scan, whose hits are all at one depth", async () => {
    const { rows } = await predict(zipfSdd, "loop:size=32KiB", SMALL, { instructions: "100k" });
    expect(rows[0]).toMatchObject({
      name: "loop",
      exponent: null,
      emptyPositions: 15,
      ways: 16,
      errorInD: null,
    });
  });
});

describe("reuse-miss-model", () => {
  it("gives the mean error and its 80th and 90th percentiles", () => {
    expect(
      errorSpread(
        times(10, (i) => (i % 2 ? i + 1 : -i - 1)),
        times(10, () => 0),
      ),
    ).toEqual([5.5, 8, 9]);
  });

  it("has the same error on the next interval of a steady program, and more after a change of phase", async () => {
    const errors = async (workload) => {
      const { rows, summary } = await predict(
        reuseMissModel,
        workload,
        { ...SMALL, "reuse.samplers": "exact" },
        { instructions: "200k", warmup: "50k" },
      );
      expect([rows.length, rows[0].wayCountersMpki]).toEqual([
        20,
        expect.closeTo(rows[0].currentMpki, 9),
      ]);
      return summary;
    };
    const steady = await errors("uniform:size=128KiB");
    // An error of 0.03 in the miss ratio, at 62.5 accesses in a thousand instructions.
    expect(steady.currentMeanErrorMpki).toBeLessThan(0.03 * 62.5);
    expect(Math.abs(steady.nextMeanErrorMpki - steady.currentMeanErrorMpki)).toBeLessThan(0.5);
    const phased = await errors("uniform:size=128KiB,instructions=150k+loop:size=2KiB");
    expect(phased.nextMeanErrorMpki).toBeGreaterThan(20 * phased.currentMeanErrorMpki);
  });
});
