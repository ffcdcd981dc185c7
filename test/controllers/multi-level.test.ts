import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { bestOffer, descend } from "../../controllers/policies/multi-level/descent.js";
import { laddersOf } from "../../controllers/policies/multi-level/ladders.js";
import {
  afterMove,
  amatBudget,
  pegModel,
} from "../../controllers/policies/multi-level/peg-model.js";
import { pcpRounds } from "../../controllers/policies/multi-level/peg-partition.js";
import { countsOf, drive, prepare } from "../support/controller.js";
import { machineWith, sum, times } from "../support/machine.js";

/** Three levels of 4 ways, with all sets sampled and round energies. */
const SMALL = {
  l1d: { size: "16KiB", ways: 4 },
  l2: { size: "128KiB", ways: 4, latency: 7 },
  llc: { ways: 4, latency: 19 },
  memory: { latencyNs: 140 },
  umon: { sets: "all", privateOneIn: 1 },
  energy: {
    l1d: { accessNj: 0.4, leakageMw: 64 },
    l2: { accessNj: 0.24, leakageMw: 232 },
    llc: { accessNj: 4, leakageMw: 240, fixedDynamic: 1 },
  },
};
const CURVES = [
  [10_000, 5000, 3000, 2000],
  [1000, 700, 600, 600],
  [350, 250, 210, 200],
];

function coreWith([l1d, l2, llc], references = 100_000) {
  const real = (accesses, curve) => ({ accesses, misses: curve.at(-1), writebacks: 0 });
  return {
    instructions: references,
    ...{ l1d: real(references, l1d), l2: real(l1d.at(-1), l2), llc: real(l2.at(-1), llc) },
    umon: countsOf(llc),
    "way-counters": { l1d: [{ sets: 64, ...countsOf(l1d) }], l2: [{ sets: 512, ...countsOf(l2) }] },
  };
}

function modelWith(curves, machine = machineWith(SMALL, 1, undefined, ["l1d", "l2", "llc"])) {
  const counts = curves.map((misses) => ({
    seconds: 1e-4,
    references: 100_000,
    accesses: 100_000,
    misses,
  }));
  return pegModel(machine, laddersOf(machine, false))(counts);
}

const falling = (length, most) =>
  fc
    .array(fc.oneof(fc.constant(0), fc.nat(most)), { minLength: length, maxLength: length })
    .map((steps) => steps.map((_, i) => sum(steps.slice(i))));
const anyCurves = (llcWays = 4) =>
  fc.tuple(falling(4, 2000), falling(4, 300), falling(llcWays, 50));
const sizesOf = ({ active, cores }, core = 0) => [
  cores[core].active.l1d.ways,
  cores[core].active.l2.ways,
  cores[core].ways ?? active.llc.ways,
];

describe("the PEG model", () => {
  const contest = (minPerformance, curves = CURVES) => ({
    models: [modelWith(curves)],
    contenders: times(3, (step) => ({ core: 0, step })),
    reference: [[3, 3, 3]],
    minPerformance,
  });

  it("has the budgets of h264ref and libquantum, and none at full performance", () => {
    expect([4.248, 70.748].map((amat) => amatBudget(amat, 0.99).toFixed(4))).toEqual([
      "0.0429",
      "0.7146",
    ]);
    expect(amatBudget(4.248, 1)).toBe(0);
  });

  it("gives the worked descent, move by move", () => {
    const given = contest(0.95);
    expect(given.models[0].amat([3, 3, 3])).toBeCloseTo(4.814, 9);
    const rows = [];
    for (
      let sizes = given.reference, move = bestOffer(given, sizes);
      move;
      move = bestOffer(given, sizes)
    ) {
      rows.push(
        `L${move.step + 1} to ${move.rung + 1} ${(move.wattsSaved * 1e3).toFixed(1)} ${move.amatAdded.toFixed(3)} ${(move.peg * 1e3).toFixed(1)}`,
      );
      sizes = afterMove(sizes, move);
    }
    expect(rows).toEqual([
      "L2 to 3 59.2 0.000 Infinity",
      "L2 to 2 55.2 0.019 2905.3",
      "L3 to 3 58.0 0.028 2071.4",
      "L1 to 3 114.8 0.070 1640.0",
      "L2 to 1 47.8 0.057 838.6",
    ]);
    expect([0.99, 1].map((share) => descend(contest(share), given.reference)[0])).toEqual([
      [3, 1, 2],
      [3, 3, 3],
    ]);
  });

  it("does not shrink a level whose misses cost more below than it saves", () => {
    const given = contest(0.01, [
      [0, 0, 0, 0],
      [0, 0, 0, 0],
      [9000, 400, 400, 400],
    ]);
    expect(descend(given, given.reference)[0]).toEqual([0, 0, 1]);
  });

  it("ends below the budget and with less power, on any counts", () => {
    fc.assert(
      fc.property(anyCurves(), fc.constantFrom(0.9, 0.99), (curves, share) => {
        const given = contest(share, curves);
        const [{ amat, watts }] = given.models;
        const [[from], [to]] = [given.reference, descend(given, given.reference)];
        expect(amat(to) - amat(from)).toBeLessThan((amat(from) * (1 - share)) / share);
        expect(watts(to) < watts(from)).toBe(String(to) !== String(from));
      }),
    );
  });

  it("has Choi's twelve L1 sizes", () => {
    const [{ sizes }] = laddersOf(machineWith({}, 1, undefined, ["l1d"]), true);
    expect(sizes.map(({ sets, ways }) => `${sets}:${ways}`).join(" ")).toBe(
      "16:2 16:4 16:6 16:8 32:5 32:6 32:7 32:8 64:5 64:6 64:7 64:8",
    );
  });
});

describe("gcd-mcr", () => {
  const steady = (curves) => () => ({ cores: [coreWith(curves)] });
  const policyWith = (parameters) => prepare(`gcd-mcr:l1Sets=false,${parameters}`, 1, SMALL);
  const changes = (steps) =>
    steps.flatMap((step, epoch) => (step.commands.length > 0 ? `${epoch}: ${sizesOf(step)}` : []));

  it("follows the worked run, in which the L1 waits for the LLC, and repeats it for ever", async () => {
    const steps = drive(await policyWith("minPerformance=0.95"), 260, steady(CURVES));
    expect(changes(steps).slice(0, 4)).toEqual([
      "5: 4,3,4",
      "10: 4,2,4",
      "25: 3,1,3",
      "125: 4,4,4",
    ]);
    expect(steps.slice(125, 250).map((step) => sizesOf(step))).toEqual(
      steps.slice(0, 125).map((step) => sizesOf(step)),
    );
  });

  it("goes the whole way without its filter, and leaves locked levels alone", async () => {
    const first = async (parameters) =>
      changes(drive(await policyWith(parameters), 30, steady(CURVES)));
    expect(await first("filter=false")).toEqual(["5: 4,2,4", "25: 4,2,3"]);
    expect(await first("levels=llc")).toEqual(["25: 4,4,3"]);
  });

  it("reads a level's counters over its whole period", async () => {
    const burst = [CURVES[0], [9000, 9000, 9000, 600], CURVES[2]];
    const plant = (_, epoch) => ({ cores: [coreWith(epoch === 0 ? burst : CURVES)] });
    expect(changes(drive(await policyWith("levels=l2"), 10, plant))).toEqual(["10: 4,3,4"]);
  });

  it("changes a level only when it is due, and never grows but at a reset", async () => {
    const policy = await policyWith("l2Period=2,llcPeriod=3,resetPeriod=12");
    fc.assert(
      fc.property(fc.array(anyCurves(), { minLength: 5, maxLength: 5 }), (phases) => {
        const sizes = drive(policy, 30, (_, epoch) => steady(phases[epoch % 5])()).map((step) =>
          sizesOf(step),
        );
        for (let epoch = 1; epoch <= 30; epoch++) {
          for (const [level, ways] of sizes[epoch].entries()) {
            if (epoch % 12 === 0) expect(ways).toBe(4);
            else if (epoch % (level + 1) !== 0) expect(ways).toBe(sizes[epoch - 1][level]);
            else expect(ways).toBeLessThanOrEqual(sizes[epoch - 1][level]);
          }
        }
      }),
      { numRuns: 25 },
    );
  });

  it("shrinks only the LLC under a cache-filtered trace", async () => {
    const { llc, umon } = coreWith([[0], [0], [5, 5, 5, 5]]);
    const steps = drive(await policyWith("filter=false"), 25, () => ({
      cores: [{ instructions: 1e5, llc, umon }],
    }));
    expect(changes(steps)).toEqual(["25: 4,4,1"]);
  });
});

describe("pcp", () => {
  const LLC_CURVES = [
    [200, 193, 193, 193, 193, 193, 193, 193],
    [900, 500, 300, 200, 190, 182, 173, 173],
  ];
  const simple = (curve) => {
    const amat = ([rung]) => 4.5 + (280 * curve[rung]) / 100_000;
    return {
      amat,
      watts: ([rung]) => 60 * (rung + 1) + 0.2 * curve[rung],
      speed: (rungs) => 1 / amat(rungs),
    };
  };
  const roundsOf = (curves, ucp, share = 0.99) => {
    const models = curves.map(simple);
    const start = ucp.map((ways) => [ways - 1]);
    return [...pcpRounds(models, start, start, share)].map((sizes) => ({
      ways: sizes.map(([rung]) => rung + 1),
      speed:
        sum(models.map(({ amat }, core) => amat(start[core]) / amat(sizes[core]))) / curves.length,
      watts: sum(models.map(({ watts }, core) => watts(sizes[core]))),
    }));
  };

  it("gives the worked rounds, and saves 174.6 mW", () => {
    const rounds = roundsOf(LLC_CURVES, [1, 7]);
    expect(rounds.map(({ ways, speed }) => `${ways} ${speed.toFixed(5)}`)).toEqual([
      "1,7 1.00000",
      "2,5 0.99721",
      "1,6 0.99748",
      "1,5 0.99527",
      "1,4 0.99253",
    ]);
    expect(rounds[0].watts - rounds.at(-1).watts).toBeCloseTo(174.6, 9);
  });

  it("keeps a way for each core and the bound, while power falls and the sum never rises", () => {
    fc.assert(
      fc.property(
        fc.array(falling(9, 40), { minLength: 3, maxLength: 3 }),
        fc.constantFrom(0.5, 0.99, 0.999),
        (curves, share) => {
          const rounds = roundsOf(curves, [2, 4, 3], share);
          for (const [i, { ways, speed, watts }] of rounds.slice(1).entries()) {
            expect(Math.min(...ways)).toBeGreaterThanOrEqual(1);
            expect(sum(ways)).toBeLessThanOrEqual(sum(rounds[i].ways));
            expect(watts).toBeLessThan(rounds[i].watts);
            expect(speed).toBeGreaterThanOrEqual(share - 1e-12);
          }
        },
      ),
    );
  });

  it("gates the rest as a policy, where coop-llc-resizing stops at the same ways and UCP at none", async () => {
    // AMAT is 4 + 0.5 + 280 × misses / N here too, a way leaks 60 mW, and a miss costs 0.2 mW.
    const set = {
      ...SMALL,
      l2: "none",
      llc: { ways: 8, latency: 50 },
      energy: { llc: { leakageMw: 480, fixedDynamic: 1 } },
    };
    const cores = LLC_CURVES.map((curve) => ({
      ...coreWith([[1000], [1000], curve]),
      l2: undefined,
    }));
    const commands = async (name) =>
      drive(await prepare(name, 2, set), 2, () => ({ cores })).map((step) => step.commands);
    const gated = (...ways) => [{ type: "way-quotas", ways, gate: true }];
    expect(await commands("pcp")).toEqual([gated(4, 4), gated(1, 4), gated(1, 4)]);
    expect((await commands("coop-llc-resizing"))[1]).toEqual(gated(1, 4));
    expect((await commands("coop-llc-resizing:tLlc=0"))[1]).toEqual(gated(1, 7));
  });
});

describe("gcd-cmp-mcr", () => {
  const WIDER = { ...SMALL, llc: { ways: 8, latency: 19 } };
  const policyWith = (parameters) => prepare(`gcd-cmp-mcr:l1Sets=false,${parameters}`, 2, WIDER);
  const flat = (misses, length = 4) => times(length, () => misses);
  /** An AMAT of about 4, where each L1 way less adds 0.14, beside one of about 70 that needs its L1. */
  const quick = coreWith([[6000, 4000, 2000, 0], flat(0), flat(0, 8)]);
  const slow = coreWith([[90_000, 90_000, 90_000, 22_000], flat(22_000), flat(22_000, 8)]);

  it("lets one core spend the other's budget when horizontal, but not when vertical", async () => {
    const l1Ways = async (grouping) =>
      drive(await policyWith(`grouping=${grouping},levels=l1d`), 4, () => ({
        cores: [quick, slow],
      }))
        .at(-1)
        .cores.map(({ active }) => active.l1d.ways);
    expect([await l1Ways("horizontal"), await l1Ways("vertical")]).toEqual([
      [1, 4],
      [4, 4],
    ]);
  });

  it("resets to full private caches and UCP's partition", async () => {
    const cores = [
      coreWith([flat(900), flat(900), [900, 600, 300, 300, 300, 300, 300, 299]]),
      slow,
    ];
    const steps = drive(await policyWith("grouping=horizontal"), 125, () => ({ cores }));
    expect([124, 125].map((epoch) => [0, 1].map((core) => sizesOf(steps[epoch], core)))).toEqual([
      [
        [1, 1, 3],
        [4, 1, 1],
      ],
      [
        [4, 4, 4],
        [4, 4, 4],
      ],
    ]);
  });

  it.each(["horizontal", "vertical"])(
    "keeps %s private caches falling and within their budget",
    async (grouping) => {
      const policy = await policyWith(`grouping=${grouping},l2Period=2,llcPeriod=100`);
      fc.assert(
        fc.property(fc.tuple(anyCurves(8), anyCurves(8)), (curves) => {
          const steps = drive(policy, 12, () => ({ cores: curves.map((own) => coreWith(own)) }));
          const amat = (core, [l1d, l2]) =>
            4 +
            (7 * curves[core][0][l1d - 1] +
              19 * curves[core][1][l2 - 1] +
              280 * curves[core][2][3]) /
              1e5;
          for (const cores of grouping === "vertical" ? [[0], [1]] : [[0, 1]]) {
            const total = (step) => sum(cores.map((core) => amat(core, sizesOf(step, core))));
            expect(total(steps[12])).toBeLessThan(total(steps[0]) / 0.99);
            expect(steps.slice(1).every((step, i) => total(step) >= total(steps[i]))).toBe(true);
          }
        }),
        { numRuns: 25 },
      );
    },
  );
});
