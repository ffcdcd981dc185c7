import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  cpiAt,
  cpiLine,
  regress,
  unlessAlike,
} from "../../controllers/policies/power-budgeting/cpi-model.js";
import {
  highestFitting,
  throughputAt,
  wattsAt,
} from "../../controllers/policies/power-budgeting/dvfs-budget.js";
import { shapesOf } from "../../controllers/policies/power-budgeting/miss-ratios.js";
import { powerPredictor } from "../../controllers/policies/power-budgeting/power-predictor.js";
import {
  plruHits,
  reuseMissRatios,
} from "../../controllers/policies/power-budgeting/reuse-miss-model.js";
import { voltageRatio } from "../../hw/contract/energy.js";
import { Random } from "../../hw/tables/random.js";
import { run } from "../../src/index.js";
import { buildLlc } from "../support/caches.js";
import { prepare } from "../support/controller.js";
import { machineWith, sum, times } from "../support/machine.js";

describe("the reuse miss model", () => {
  const ratio = (counts, sets, ways, rule = "lru") =>
    reuseMissRatios(counts, 1, [{ sets, ways }], rule)[0];
  const only = (distance) => ({
    distances: times(distance + 1, (d) => Number(d === distance)),
    infinite: 0,
  });

  it.each([
    [3, 2, 2, 0.5],
    [16, 16, 2, 0.73589],
    [511, 16, 32, 0.47875],
  ])(
    "hits at distance %i in %i sets of %i ways with probability %f",
    (distance, sets, ways, hit) => {
      expect(1 - ratio(only(distance), sets, ways)).toBeCloseTo(hit, 5);
    },
  );

  it("has the worked PLRU hit functions", () => {
    const close = (values) => values.map((value) => expect.closeTo(value, 3));
    expect(plruHits(4, 7).slice(0, 7)).toEqual(close([1, 1, 1, 0.75, 0.25, 0.125, 0.0625]));
    expect(plruHits(8, 9).slice(4, 9)).toEqual(close([0.9688, 0.8906, 0.6641, 0.5215, 0.3989]));
  });

  it("lies between the infinite share and 1, and under LRU falls with sets and ways", () => {
    const counts = fc.record({
      distances: fc.array(fc.nat(50), { maxLength: 40, size: "max" }),
      infinite: fc.integer({ min: 1, max: 50 }),
    });
    const rule = fc.constantFrom("lru", "plru", "random", "nmru", "fifo");
    const small = fc.integer({ min: 1, max: 12 });
    fc.assert(
      fc.property(counts, small, small, rule, (given, sets, ways, name) => {
        const total = sum(given.distances) + given.infinite;
        expect(ratio(given, sets, ways, name)).toBeGreaterThanOrEqual(
          given.infinite / total - 1e-9,
        );
        expect(ratio(given, sets, ways, name)).toBeLessThanOrEqual(1);
        for (const larger of [ratio(given, sets + 1, ways), ratio(given, sets, ways + 1)]) {
          expect(larger).toBeLessThanOrEqual(ratio(given, sets, ways) + 1e-9);
        }
        expect(ratio(given, 1, ways)).toBeCloseTo(
          (given.infinite + sum(given.distances.slice(ways))) / total,
          9,
        );
      }),
    );
  });

  it.each(["lru", "plru", "random", "nmru"])(
    "comes within 0.03 of a simulated %s cache on scattered lines",
    (rule) => {
      const random = new Random(9);
      const lines = times(900, () => random.below(2 ** 24));
      const settings = {
        "llc.replacement": rule,
        reuse: { groups: 1, cap: 1024, samplers: "exact" },
      };
      const caches = buildLlc({ sets: 32, ways: 8, settings, monitors: ["reuse-sampler"] });
      for (let i = 0; i < 30_000; i++)
        caches.load(0, lines[Math.floor(900 * random.fraction() ** 3)]);
      const error = ratio(caches.read()["reuse-sampler"], 32, 8, rule) - caches.llc.misses / 30_000;
      expect(Math.abs(error)).toBeLessThan(0.03);
    },
  );

  it("is asked for Sen and Wood's 25 shapes, of which way counters can do five", async () => {
    const { machine } = (await prepare("cache-power-budgeting", 8, {}, "sen-wood")).setup;
    const sets = shapesOf(machine, "reuse-sampler").map((shape) => shape.sets);
    expect([sets.length, sets[0], Math.min(...sets), Math.max(...sets)]).toEqual([
      25, 16_384, 1024, 262_144,
    ]);
    expect(shapesOf(machine, "plru-way-counters").map(({ ways }) => ways)).toEqual([
      32, 16, 8, 4, 2,
    ]);
    expect(machine.reuse).toEqual({ groups: 1024, cap: 512, samplers: 1024 });
  });
});

describe("the CPI regression", () => {
  const sumsOf = (points) => {
    const over = (term) => sum(points.map(term));
    return {
      n: points.length,
      x: over(([x]) => x),
      y: over(([, y]) => y),
      xx: over(([x]) => x * x),
      xy: over(([x, y]) => x * y),
    };
  };
  const WORKED = [
    [0.001, 0.101],
    [0.002, 0.119],
    [0.003, 0.141],
    [0.004, 0.159],
  ];
  const interval = { cpi: 0.13, missRate: 0.0025, boost: 1 };

  it("gives the worked line, and takes the boost out of its slope", () => {
    const line = { slope: expect.closeTo(19.6, 9), base: expect.closeTo(0.081, 9) };
    expect([regress(sumsOf(WORKED)), cpiLine(sumsOf(WORKED), interval, 5, 0)]).toEqual([
      line,
      line,
    ]);
    expect(cpiLine(sumsOf(WORKED), { ...interval, boost: 1.25 }, 5, 0).slope).toBeCloseTo(
      19.6 / 1.25,
      9,
    );
  });

  it.each([
    ["one sample", WORKED.slice(0, 1)],
    ["no variance", times(7, (i) => [0.0031, i])],
    ["a negative slope", WORKED.map(([x, y]) => [x, -y])],
  ])("takes the preset slope for %s, but no base below the least CPI", (_, points) => {
    expect(cpiLine(sumsOf(points), interval, 20, 1 / 32)).toEqual({
      slope: 20,
      base: expect.closeTo(0.08, 9),
    });
    expect(cpiLine(sumsOf(points), interval, 200, 1 / 32).base).toBeCloseTo(1 / 32, 9);
  });

  it("is exact on any points of a line, and always goes through the interval with no fall", () => {
    const xs = fc.uniqueArray(fc.nat(100), { minLength: 2 });
    fc.assert(
      fc.property(xs, fc.integer({ min: -50, max: 50 }), (list, slope) => {
        const sums = sumsOf(list.map((x) => [x / 1000, 7 + (slope * x) / 1000]));
        expect(regress(sums)).toEqual({
          slope: expect.closeTo(slope, 5),
          base: expect.closeTo(7, 5),
        });
        const line = cpiLine(sums, interval, 20, 0.01);
        expect([line.slope >= 0, cpiAt(line, 0.0025, 1)]).toEqual([true, expect.closeTo(0.13, 9)]);
      }),
    );
  });

  it("takes a prediction within 0.01 MPKI or 1% as no change", () => {
    expect([0.000109, 0.000111].map((rate) => unlessAlike(rate, 0.0001))).toEqual([
      0.0001, 0.000111,
    ]);
    expect([0.01009, 0.01011].map((rate) => unlessAlike(rate, 0.01))).toEqual([0.01, 0.01011]);
  });
});

describe("the DVFS budget", () => {
  const steps = times(5331, (i) => 2132 + i / 10);
  const machine = machineWith({ "core.mhz": 2132, "dvfs.mhz": steps });
  const power = { chipStatic: 20, chipDynamic: 45, memoryBackground: 8, memoryActive: 6 };
  const line = { base: 0.08, slope: 20 };
  const worked = { power, line, missRate: 0.001 };
  const solve = (budget, prediction, watts, among = steps) =>
    highestFitting(among, (mhz) => wattsAt(machine, budget, prediction, mhz), watts);

  it("has the paper's voltage slope and F(1.25)", () => {
    expect((voltageRatio(machine, 2665) - 1) / 0.25).toBeCloseTo(0.59222, 4);
    expect(
      wattsAt(machine, "basic", { ...worked, power: { chipStatic: 0, chipDynamic: 1 } }, 2665),
    ).toBeCloseTo(1.6475, 4);
  });

  it.each([
    [0.2, 0.9, 1.1172],
    [0.2, 0.65, 1.1579],
  ])("in the basic model, with %f freed and %f dynamic, scales by %f", (freed, dynamic, boost) => {
    const left = { chipStatic: (1 - freed) * (1 - dynamic), chipDynamic: (1 - freed) * dynamic };
    expect(solve("basic", { ...worked, power: left }, 1) / 2132).toBeCloseTo(boost, 3);
  });

  it("scales by 11.03% on two thirds of the margin that 16% needs", () => {
    const dynamic = { ...worked, power: { chipStatic: 0, chipDynamic: 1 } };
    const margin = wattsAt(machine, "basic", dynamic, steps[3411]) - 1;
    expect(solve("basic", dynamic, 1 + (margin * 2) / 3) / 2132).toBeCloseTo(1.1103, 3);
  });

  it.each([
    ["on-chip-uncorrected", 85, 2458.3, 0.9816, 1.074],
    ["on-chip", 85, 2488.9, 0.9892, 1.0844],
    ["system", 98, 2460.2, 0.9821, 1.0747],
  ])("gives the worked case for %s", (budget, watts, mhz, volts, speedup) => {
    const found = solve(budget, worked, watts);
    expect(Math.abs(found - mhz)).toBeLessThan(0.11);
    expect(0.9 * voltageRatio(machine, found)).toBeCloseTo(volts, 3);
    expect(
      throughputAt(machine, worked, found) /
        throughputAt(machine, { line, missRate: 0.0008 }, 2132),
    ).toBeCloseTo(speedup, 3);
  });

  it("rejects a target that is over budget at the floor, and stops at the top of the table", () => {
    expect([64.9, 65, 1000].map((watts) => solve("on-chip", worked, watts))).toEqual([
      undefined,
      2132,
      2665,
    ]);
  });

  it("allows no less for more power or with the correction, and gains no more than it scales", () => {
    const coarse = steps.filter((_, i) => i % 130 === 0);
    fc.assert(
      fc.property(
        fc.integer({ min: 65, max: 110 }),
        fc.nat(20),
        fc.nat(30),
        (watts, more, misses) => {
          const given = { ...worked, missRate: misses / 1e4 };
          const found = solve("on-chip", given, watts, coarse);
          expect(solve("on-chip", given, watts + more, coarse)).toBeGreaterThanOrEqual(found);
          expect(solve("on-chip-uncorrected", given, watts, coarse)).toBeLessThanOrEqual(found);
          expect(wattsAt(machine, "on-chip", given, found)).toBeLessThanOrEqual(watts);
          expect(found === 2665 || wattsAt(machine, "on-chip", given, found + 13) > watts).toBe(
            true,
          );
          expect(
            throughputAt(machine, given, found) / throughputAt(machine, given, 2132),
          ).toBeLessThanOrEqual(found / 2132 + 1e-12);
        },
      ),
    );
  });
});

describe("the power predictor", () => {
  it("gives the measured power for the present shape, and can find a smaller cache dearer", async () => {
    const samples = [];
    const cores = [{ workload: "uniform:size=1MiB,stores=0.3" }, { workload: "zipf" }];
    await run({ cores, instructions: "300k", onEpoch: ({ sample }) => samples.push(sample) });
    const [sample] = samples;
    const misses = sum(sample.cores.map(({ llc }) => llc.misses));
    const at = (ways, count) =>
      powerPredictor(
        machineWith({}, 2),
        sample,
      )({
        llc: { sets: 2048, ways },
        misses: count,
        seconds: sample.seconds,
      });
    const total = (power) => sum(Object.values(power));
    expect(total(at(16, misses))).toBeCloseTo(sample.energy.watts, 9);
    expect(at(2, misses).chipStatic).toBeLessThan(at(16, misses).chipStatic);
    expect(total(at(2, 1.5 * misses))).toBeGreaterThan(total(at(16, misses)));
  });
});
