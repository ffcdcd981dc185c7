import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { friendlinessOf, sensitivityOf } from "../../controllers/policies/mlp/friendliness.js";
import { nextBands, scaled, stacked } from "../../controllers/policies/mlp/insertion-points.js";
import { fairShares } from "../../controllers/policies/utility/fair-miss-ratio.js";
import { drive, prepare } from "../support/controller.js";
import { sum, times } from "../support/machine.js";

async function decide(policy, ways, cores, epochs = 1) {
  const prepared = await prepare(policy, cores.length, { "llc.ways": ways });
  return drive(prepared, epochs, () => ({ cores })).at(-1).cores;
}

const waysOf = async (...given) => (await decide(...given)).map(({ ways }) => ways);
const tags = (hits, misses = 0) => ({ hits, misses });

function profiled(hits, mlp, { misses = 0, held = 0 } = {}) {
  const occupancy = { sum: 10 * held, count: held && 10 };
  return {
    umon: tags(hits, misses),
    "mcfq-profilers": { mlp: { sum: 10 * mlp, count: 10 }, occupancy },
  };
}

const histograms = fc.array(fc.array(fc.nat(99), { minLength: 8, maxLength: 8 }), {
  minLength: 2,
  maxLength: 4,
});

describe("mlp-dcp and mlpipc-dcp", () => {
  const weighted = (hits, weight, ipc) => ({
    umon: tags(hits),
    "mlp-sdh": tags(hits.map((count) => weight * count)),
    ipc,
  });

  it("disagree with min-misses and with each other on the worked example", async () => {
    const cores = [weighted([50, 40, 40, 0], 1, 2), weighted([50, 20, 10, 0], 7, 1)];
    const choices = ["min-misses", "mlp-dcp", "mlpipc-dcp"].map((id) => waysOf(id, 4, cores));
    expect(await Promise.all(choices)).toEqual([
      [3, 1],
      [1, 3],
      [2, 2],
    ]);
  });

  it("are min-misses when all weights and IPCs are equal", async () => {
    await fc.assert(
      fc.asyncProperty(histograms, async (all) => {
        const cores = all.map((hits) => weighted(hits, 4, 2));
        const expected = await waysOf("min-misses", 8, cores);
        for (const id of ["mlp-dcp", "mlpipc-dcp"])
          expect(await waysOf(id, 8, cores)).toEqual(expected);
      }),
      { numRuns: 15 },
    );
  });
});

describe("mlp-ucp", () => {
  const A = [400, 300, 200, 100, 50, 20, 10, 5];
  const B = times(8, (i) => 900 - 100 * i);

  it.each([
    [A, B, 1, [2, 6]],
    [A, B, 4, [3, 5]],
    [[10, 0, 0, 0, 900, 0, 0, 0], times(8, (i) => 100 - 10 * i), 1, [5, 3]],
  ])("gives the worked shares, case %#", async (first, second, mlp, expected) => {
    expect(await waysOf("mlp-ucp", 8, [profiled(first, 1), profiled(second, mlp)])).toEqual(
      expected,
    );
  });

  it("is UCP when all MLPs are equal", async () => {
    await fc.assert(
      fc.asyncProperty(histograms, async (all) => {
        const cores = all.map((hits) => profiled(hits, 4));
        expect(await waysOf("mlp-ucp", 8, cores)).toEqual(await waysOf("ucp", 8, cores));
      }),
      { numRuns: 15 },
    );
  });

  it("has the worked classes and sensitivities", () => {
    const classOf = (left, all = 1000) =>
      friendlinessOf(tags([7, all - left], left), { thrashing: 0.85, fitting: 0.005 });
    expect([851, 850, 5, 4].map((left) => classOf(left))).toEqual([
      "thrashing",
      "friendly",
      "friendly",
      "fitting",
    ]);
    expect(classOf(0, 0)).toBe("fitting");
    expect([A, B].map(sensitivityOf)).toEqual([1395, 11_200]);
  });
});

describe("mcfq", () => {
  it("stacks the worked sizes by class, and then by sensitivity", () => {
    const classes = ["friendly", "fitting", "fitting", "thrashing"];
    const tops = (sensitivities) =>
      stacked(
        classes.map((friendliness, i) => ({ friendliness, sensitivity: sensitivities[i] })),
        [8, 4, 3, 1],
        16,
      );
    expect([tops([0, 0, 0, 9]), tops([0, 1, 2, 9])]).toEqual([
      [16, 8, 4, 1],
      [16, 5, 8, 1],
    ]);
  });

  it("scales a point as worked", () => {
    const held = [2.5, 3.2, 1, undefined];
    expect(held.map((ways) => scaled({ size: 4, position: 5 }, ways, 0.8, 16))).toEqual([
      8, 5, 16, 5,
    ]);
  });

  it("holds a stream at the bottom, unless all cores stream, and raises a core that holds too little", async () => {
    const stream = profiled(
      times(8, () => 0),
      4,
      { misses: 500 },
    );
    const [deep, shallow] = [
      profiled([9, 9, 9, 9, 9, 0, 0, 0], 1, { held: 5 }),
      profiled([9, 9, 0, 0, 0, 0, 0, 0], 1, { held: 1 }),
    ];
    const pointsOf = async (cores, epochs) =>
      (await decide("mcfq", 8, cores, epochs)).map(({ insertion }) => insertion);
    expect(await pointsOf([stream, shallow, deep], 0)).toEqual([8, 8, 8]);
    expect(await pointsOf([stream, shallow, deep], 1)).toEqual([1, 3, 8]);
    expect(await pointsOf([stream, shallow, deep], 2)).toEqual([1, 6, 8]);
    expect(await pointsOf([stream, stream], 3)).toEqual([8, 8]);
  });

  it("has a core on top, and only raises points while the profiles stay", () => {
    const profile = fc.record({
      friendliness: fc.constantFrom("friendly", "fitting", "thrashing"),
      sensitivity: fc.nat(3),
      utility: fc.array(fc.nat(99), { minLength: 8, maxLength: 8 }),
      waysHeld: fc.double({ min: 1, max: 8, noNaN: true }),
    });
    fc.assert(
      fc.property(fc.array(profile, { minLength: 1, maxLength: 5 }), (profiles) => {
        const first = nextBands(
          profiles,
          profiles.map(() => ({})),
          0.8,
          8,
        );
        expect(Math.max(...first.map(({ position }) => position))).toBe(8);
        for (const [core, { position }] of nextBands(profiles, first, 0.8, 8).entries()) {
          expect([
            first[core].position >= 1,
            position >= first[core].position,
            position <= 8,
          ]).toEqual([true, true, true]);
        }
      }),
    );
  });
});

describe("fair-miss-ratio", () => {
  it("comes to rest at the source's ratios of 35/15 and 22/10", () => {
    expect(
      fairShares(
        [
          [35, 25, 20, 15],
          [90, 50, 22, 10],
        ],
        [2, 2],
      ),
    ).toEqual([1, 3]);
  });

  it("keeps all ways in use, never widens the spread, and then stays", () => {
    fc.assert(
      fc.property(histograms, (all) => {
        const curves = all.map((hits) => hits.map((_, i) => 1 + sum(hits.slice(i + 1))));
        const start = curves.map((_, core) => (core === 0 ? 9 - curves.length : 1));
        const spread = (shares) => {
          const ratios = curves.map((curve, core) => curve[shares[core] - 1]);
          return Math.max(...ratios) - Math.min(...ratios);
        };
        const shares = fairShares(curves, start);
        expect([sum(shares), Math.min(...shares) > 0, spread(shares) <= spread(start)]).toEqual([
          8,
          true,
          true,
        ]);
        expect(fairShares(curves, shares)).toEqual(shares);
      }),
    );
  });
});
