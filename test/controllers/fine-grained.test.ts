import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { run } from "waykeeper";
import { lookahead } from "../../controllers/allocators/auction.js";
import { hullVertices } from "../../controllers/allocators/hull.js";
import { peekahead } from "../../controllers/allocators/peekahead.js";
import {
  evictionProbabilities,
  fairTargets,
  prismTargets,
  serviceTargets,
} from "../../controllers/policies/fine-grained/prism.js";
import { hullOf, splitAt } from "../../controllers/policies/fine-grained/talus.js";
import { stretched } from "../../controllers/policies/fine-grained/units.js";
import { Controller } from "../../src/loop/controller.js";
import { prepare } from "../support/controller.js";
import { sum, times } from "../support/machine.js";

const at = (position, count) => times(16, (i) => (i === position ? count : 0));

async function decision(policy, umons, set = {}) {
  const { policy: loaded, setup } = await prepare(policy, umons.length, set);
  return new Controller(loaded, setup).decide({
    epoch: 0,
    cores: umons.map((umon) => ({ umon, "deep-umon": umon })),
  }).commands[0];
}

describe("vantage", () => {
  it("stretches a curve by straight lines", () => {
    expect(stretched([0, 8, 8, 10], 6)).toEqual([4, 4, 0, 0, 1, 1]);
  });

  it("gives a stream one unit of 128 lines, and all cores the managed 95%", async () => {
    const { lines } = await decision("vantage", [
      { hits: Array(16).fill(5), misses: 0 },
      { hits: at(0, 0), misses: 99 },
    ]);
    expect(lines).toEqual([242 * 128, 128]);
  });

  it("has lookahead's units, whatever the way count", () => {
    const curve = fc.array(fc.nat(9), { minLength: 8, maxLength: 8 });
    fc.assert(
      fc.property(fc.array(curve, { minLength: 2, maxLength: 3 }), (hits) => {
        const gains = hits.map((own) =>
          stretched(
            times(9, (ways) => sum(own.slice(0, ways))),
            64,
          ),
        );
        expect(peekahead(gains, { ways: 61 })).toEqual(lookahead(gains, { ways: 61 }));
      }),
      { numRuns: 30 },
    );
  });
});

describe("talus", () => {
  it("turns 90 misses at size 4 into 70, with two thirds of the addresses in a partition of 4/3", () => {
    const hits = [200, 150, 90, 90, 90, 90, 90, 90, 30].map((misses) => 200 - misses);
    const { share, smaller, larger } = splitAt(hullVertices(hits), 4);
    expect([share, share * smaller, (1 - share) * larger]).toEqual(
      [2 / 3, 4 / 3, 8 / 3].map((x) => expect.closeTo(x, 12)),
    );
    expect(200 - hullOf(hits)[4]).toBeCloseTo(70, 12);
    expect(splitAt(hullVertices(hits), 2).share).toBe(0);
  });

  it("has for a hull the best mix of any two sizes", () => {
    fc.assert(
      fc.property(fc.array(fc.nat(20), { minLength: 1, maxLength: 10 }), (gains) => {
        const hits = times(gains.length + 1, (size) => sum(gains.slice(0, size)));
        const best = hits.map((own, size) =>
          Math.max(
            own,
            ...times(size, (a) =>
              times(
                hits.length - size,
                (more) =>
                  hits[a] + ((size - a) * (hits[size + more] - hits[a])) / (size + more - a),
              ),
            ).flat(),
          ),
        );
        expect(hullOf(hits)).toEqual(best.map((value) => expect.closeTo(value, 9)));
      }),
    );
  });

  it("lets part of a loop that cannot fit bypass the LLC", async () => {
    const loops = [at(11, 1000), at(11, 900)].map((hits) => ({ hits, misses: 0 }));
    expect(await decision("talus", loops)).toEqual({
      type: "line-targets",
      lines: [192 * 128, 51 * 128],
      shadows: [
        { share: 0, lines: 0 },
        { share: 1 - 51 / 192, lines: 0 },
      ],
    });
  });
});

describe("pipp", () => {
  const umons = [
    { hits: at(9, 75), misses: 25 },
    { hits: at(1, 74), misses: 26 },
    { hits: at(0, 0), misses: 0 },
  ];

  it.each([
    ["streams", 1],
    ["cores", 3],
  ])(
    "inserts at UCP's ways, and above a miss ratio of a quarter at the count of %s",
    async (count, low) => {
      expect(await decision(`pipp:streamPosition=${count}`, umons)).toEqual({
        type: "insertion-points",
        positions: [10, low, 3],
        promotions: [0.75, 1 / 128, 0.75],
      });
    },
  );
});

describe("prism", () => {
  const standings = (held, gains, misses = [0, 0]) =>
    held.map((own, i) => ({ held: own, gain: gains[i], misses: misses[i] }));
  const near = (values) => values.map((value) => expect.closeTo(value, 4));

  it("has the worked targets and probabilities", () => {
    const cores = standings([0.5, 0.5], [3000, 1000], [400, 600]);
    expect([prismTargets(cores), evictionProbabilities(cores, 250)]).toEqual([
      near([0.5833, 0.4167]),
      near([0.3792, 0.6208]),
    ]);
    expect(prismTargets(standings([0.04, 0.96], [1, 0]))[0]).toBeCloseTo(0.0769, 4);
    expect(prismTargets(standings([0, 1], [9, 0]))).toEqual([0, 1]);
  });

  it("moves occupancy towards the core that is slowed most, for fairness", () => {
    const cores = [
      { held: 0.5, slowdown: 3 },
      { held: 0.5, slowdown: 1 },
    ];
    expect(fairTargets(cores)).toEqual(near([0.75, 0.25]));
  });

  it.each([
    [2, [0.55, 0.3, 0.15]],
    [1.1, [0.45, 0.3667, 0.1833]],
  ])("moves a promised core with a slowdown of %f by a step", (slowdown, expected) => {
    const cores = standings([0.5, 0.25, 0.25], [9, 5, 0]).map((own) => ({ ...own, slowdown }));
    expect(serviceTargets(cores, { targets: [0.8], step: 0.1 })).toEqual(near(expected));
  });

  it("evicts as the cores miss when their gains are equal, or none", () => {
    for (const gains of [
      [7, 7],
      [0, -5],
    ]) {
      expect(evictionProbabilities(standings([0.3, 0.7], gains, [10, 30]), 1000)).toEqual(
        near([0.25, 0.75]),
      );
    }
  });

  it("at most doubles or halves a share, and reaches its targets where nothing is clamped", () => {
    const core = fc.record({
      lines: fc.integer({ min: 1, max: 99 }),
      gain: fc.nat(99),
      misses: fc.integer({ min: 1, max: 999 }),
    });
    fc.assert(
      fc.property(fc.array(core, { minLength: 1, maxLength: 5 }), (given) => {
        const lines = sum(given.map((own) => own.lines));
        const cores = given.map((own) => ({ ...own, held: own.lines / lines }));
        const [targets, chances] = [prismTargets(cores), evictionProbabilities(cores, lines)];
        const interval = sum(cores.map(({ misses }) => misses));
        expect([sum(targets), sum(chances)]).toEqual(near([1, 1]));
        expect(
          targets.filter((target, i) => target > 2 * cores[i].held || 2 * target < cores[i].held),
        ).toEqual([]);
        const next = cores.map(
          ({ held, misses }, i) => held + (misses - chances[i] * interval) / lines,
        );
        if (chances.every((chance) => chance > 0)) expect(next).toEqual(near(targets));
      }),
    );
  });
});

describe("beside a stream, a loop over three quarters of the LLC", () => {
  // A miss takes no longer than a hit, so the two cores' accesses alternate.
  const set = { "llc.size": "256KiB", memory: { latencyNs: 0, gbPerSecond: 1e4 } };
  const hitRate = async (policy) => {
    const { cores } = await run({
      cores: [{ workload: "loop:size=192KiB,gap=1" }, { workload: "stream:gap=1" }],
      ...{ policy, machine: "llc-only", set },
      ...{ epoch: "16k misses", warmup: "400k", instructions: "40k" },
    });
    // Every other instruction is a load.
    return 1 - cores[0].llc.misses / 20_000;
  };

  it("is lost under lru", async () => {
    expect(await hitRate("lru")).toBe(0);
  });

  it.each(["vantage", "vantage:array=set-associative", "pipp", "prism", "talus"])(
    "is kept under %s",
    async (policy) => {
      expect(await hitRate(policy)).toBeGreaterThan(0.9);
    },
  );
});

it("talus gives a loop of twice the LLC about half its hits, where lru has none", async () => {
  const missRatio = async (policy) => {
    const set = { "llc.size": "256KiB", l2: "none" };
    const method = { epoch: "200k", warmup: "2M", instructions: "256k" };
    const [{ llc }] = (
      await run({ cores: [{ workload: "loop:size=512KiB" }], policy, set, ...method })
    ).cores;
    return llc.misses / llc.accesses;
  };
  expect([await missRatio("lru"), await missRatio("talus")]).toEqual([1, expect.closeTo(0.5, 1)]);
});
