import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { run } from "waykeeper";
import { Bursts } from "../../hw/monitors/bursts.js";
import { MissCosts } from "../../hw/monitors/miss-costs.js";
import { weightOf } from "../../hw/monitors/mlp-sdh.js";
import { Kind } from "../../hw/programs/references.js";
import { buildLlc } from "../support/caches.js";
import { sum, times } from "../support/machine.js";

const MORETO = { ways: 16, latency: 300, rob: 256, hshrs: 24 };

/** Accesses as [cycle, distance from 1, isHit], on a core that runs four instructions a cycle. */
function costsOf(accesses, options = MORETO) {
  const costs = [];
  const tracker = new MissCosts(options, (_, cycles) => costs.push(cycles));
  for (const [cycle, distance, isHit] of accesses) {
    tracker.advanceTo(cycle, 4 * cycle);
    if (isHit) tracker.hit(distance - 1);
    else tracker.miss(distance - 1, 300);
  }
  tracker.advanceTo(1e5, 4e5);
  return costs;
}

/** The readings of one workload's second epoch, once its loop is in the tags. */
async function readingsOf(workload, monitor, set = {}) {
  const samples = [];
  await run({
    cores: [{ workload }],
    monitor: [monitor],
    set: { "llc.size": "64KiB", "l2.size": "4KiB", "l1d.size": "2KiB", "umon.sets": "all", ...set },
    epoch: "300k instructions",
    epochs: 2,
    onEpoch: ({ sample }) => samples.push(sample.cores[0]),
  });
  return samples[1];
}

describe("mlp-sdh", () => {
  it.each([
    ["one miss", [[0, 17]], [300], [7]],
    ["two at once", times(2, () => [0, 17]), [150, 150], [3, 3]],
    [
      "two in part",
      [
        [0, 17],
        [100, 17],
      ],
      [200, 200],
      [4, 4],
    ],
    [
      "three depths",
      [
        [0, 6],
        [0, 10],
        [0, 17],
      ],
      [100, 150, 300],
      [2, 3, 7],
    ],
    ["one hit", [[0, 3, true]], [300], [7]],
    [
      "a hit beside a miss",
      [
        [0, 3, true],
        [0, 17],
      ],
      [150, 300],
      [3, 7],
    ],
    [
      "two near hits",
      [
        [0, 3, true],
        [10, 3, true],
      ],
      [155, 273],
      [3, 6],
    ],
    [
      "two far hits",
      [
        [0, 3, true],
        [100, 3, true],
      ],
      [300, 300],
      [7, 7],
    ],
  ])("has the worked costs of %s", (_, accesses, raw, weights) => {
    // Entries that end in one cycle all count until it is over.
    const costs = costsOf(accesses);
    expect(costs).toEqual(raw.map((cost) => expect.closeTo(cost, 6)));
    expect(costs.map((cost) => weightOf(cost, 300))).toEqual(weights);
  });

  it("has the edges of the source's table, and its weights for bursts of 3 to 8", () => {
    const edges = [43, 86, 129, 171, 214, 257, 300];
    const around = edges.map((edge) => [weightOf(edge - 1, 300), weightOf(edge, 300)]);
    expect(around).toEqual(edges.map((_, i) => [i, i + 1]));
    expect(weightOf(sum(times(258, () => 1 / 3)), 300)).toBe(2);
    const bursts = times(6, (i) => weightOf(costsOf(times(i + 3, () => [0, 17]))[0], 300));
    expect(bursts).toEqual([2, 1, 1, 1, 0, 0]);
  });

  it("costs misses as a count cycle by cycle does", () => {
    const misses = fc.array(fc.tuple(fc.nat(900), fc.integer({ min: 14, max: 17 })));
    fc.assert(
      fc.property(misses, (given) => {
        const list = given.toSorted(([a], [b]) => a - b);
        const sharers = (cycle, least) =>
          list.filter(([at, distance]) => at <= cycle && cycle < at + 300 && distance >= least)
            .length;
        const slow = list.map(([at, distance]) =>
          sum(times(300, (i) => 1 / sharers(at + i, distance))),
        );
        expect(costsOf(list)).toEqual(slow.map((cost) => expect.closeTo(cost, 6)));
      }),
      { numRuns: 40 },
    );
  });

  it("gives a hit no cost when its registers are full", () => {
    expect(
      costsOf(
        times(5, () => [0, 3, true]),
        { ...MORETO, hshrs: 2 },
      ),
    ).toHaveLength(2);
  });

  it.each([
    ["lone hits", "loop:size=32KiB,gap=299", 7],
    ["lone misses", "stream:gap=299", 7],
    ["misses in pairs", "stream:burst=2,gap=598", 3],
  ])("weighs %s on the machine", async (_, workload, weight) => {
    const { umon, "mlp-sdh": weighted } = await readingsOf(workload, "mlp-sdh");
    const ratio = sum([...weighted.hits, weighted.misses]) / sum([...umon.hits, umon.misses]);
    expect(ratio).toBeCloseTo(weight, 1);
    expect(weighted.hits.map((count) => count > 0)).toEqual(umon.hits.map((count) => count > 0));
  });

  it("still sees a burst when only one of its sets is sampled", async () => {
    const workload = "stream:burst=2,gap=598";
    const { llc, "mlp-sdh": weighted } = await readingsOf(workload, "mlp-sdh", { "mlp.oneIn": 4 });
    expect(weighted.misses / (llc.misses / 4)).toBeCloseTo(3, 1);
  });
});

describe("opacu", () => {
  function burstsOf(loads, rob = 184, kind = Kind.Load) {
    const counters = new Bursts(4, rob);
    for (const [i, [instructions, distance, needs = 0]] of loads.entries()) {
      counters.dispatched({
        request: i + 1,
        needs,
        kind,
        depth: distance - 1,
        isHit: true,
        instructions,
      });
    }
    return counters.read().bursts;
  }

  it("has the worked counts", () => {
    expect(
      burstsOf([
        [0, 3],
        [100, 5],
        [200, 2],
        [250, 5],
        [500, 4],
      ]),
    ).toEqual([3, 3, 2, 1]);
    expect(
      [183, 184].map(
        (at) =>
          burstsOf([
            [0, 5],
            [at, 5],
          ])[0],
      ),
    ).toEqual([1, 2]);
    expect(
      burstsOf(
        [
          [0, 3],
          [1, 5],
        ],
        184,
        Kind.Fetch,
      ),
    ).toEqual([2, 2, 1, 1]);
  });

  it("puts a miss in the burst after the one that its address needs, also through a hit", () => {
    const chains = [
      [0, 5],
      [1, 3, 1],
      [2, 5, 2],
      [3, 5],
      [4, 5, 4],
    ];
    expect(burstsOf(chains)).toEqual([3, 3, 2, 2]);
  });

  it.each(["uniform:size=256KiB,chains=1", "uniform:size=256KiB,gap=63", "btree:size=256KiB"])(
    "predicts the cycles of %s with half the ways within 5%%",
    async (workload) => {
      const withWays = async (ways) => {
        const samples = [];
        await run({
          ...{ cores: [{ workload }], policy: `static:ways=${ways}`, monitor: ["opacu"] },
          ...{ set: { l2: "none", "llc.size": "256KiB" }, warmup: "200k", instructions: "200k" },
          onEpoch: ({ sample }) => samples.push(sample.cores[0]),
          epoch: "1G",
        });
        return samples.at(-1);
      };
      const [{ cycles, opacu }, smaller] = [await withWays(8), await withWays(4)];
      const predicted = cycles + 200 * (opacu.bursts[3] - opacu.bursts[7]);
      expect(predicted / smaller.cycles).toBeCloseTo(1, 1);
    },
  );

  it("never has more bursts than misses, or more with more ways", () => {
    const loads = fc.array(fc.tuple(fc.nat(2000), fc.integer({ min: 1, max: 5 })), {
      size: "medium",
    });
    fc.assert(
      fc.property(loads, (given) => {
        const bursts = burstsOf(given.toSorted(([a], [b]) => a - b));
        for (const [i, count] of bursts.entries()) {
          const misses = given.filter(([, distance]) => distance > i + 1).length;
          expect(count).toBeLessThanOrEqual(Math.min(misses, bursts[i - 1] ?? misses));
        }
      }),
    );
  });

  it.each([
    ["stream:gap=31", 128, 4],
    ["stream:gap=31,chains=1", 128, 1],
  ])("measures the window of %s", async (workload, window, perBurst) => {
    const { llc, opacu } = await readingsOf(workload, "opacu");
    expect(opacu.window).toBe(window);
    expect(llc.misses / opacu.actual).toBeCloseTo(perBurst, 1);
    expect(opacu.missCycles / opacu.actual / 200).toBeCloseTo(perBurst > 1 ? 1.15 : 1, 1);
    expect(opacu.bursts).toEqual(times(16, () => opacu.actual));
  });
});

describe("victim-tag-monitor", () => {
  it("counts for each further way what shadow tags count at that depth", () => {
    const accesses = fc.array(fc.tuple(fc.nat(1), fc.nat(19)), { maxLength: 400, size: "max" });
    fc.assert(
      fc.property(accesses, fc.integer({ min: 4, max: 6 }), (list, first) => {
        const monitors = ["umon", "victim-tag-monitor"];
        const caches = buildLlc({ sets: 2, ways: 10, cores: 2, enforcement: "way-mask", monitors });
        const ways = [first, 10 - first];
        caches.apply({ type: "way-quotas", ways });
        for (const [core, line] of list) caches.load(core, line);
        for (const [core, own] of ways.entries()) {
          const { umon, "victim-tag-monitor": victims } = caches.read(core);
          expect(victims.hits).toEqual(umon.hits.slice(own, own + 4));
        }
      }),
      { numRuns: 40 },
    );
  });

  it("watches only its share of the sets", () => {
    const settings = { "victimTags.oneIn": 4 };
    const caches = buildLlc({ sets: 8, ways: 2, settings, monitors: ["victim-tag-monitor"] });
    for (let i = 0; i < 48; i++) caches.load(0, i % 24);
    expect(caches.read()["victim-tag-monitor"].hits).toEqual([6, 0, 0, 0]);
  });
});

it.each([
  ["stream:chains=1", 1, 16],
  ["stream:burst=5,gap=995", 3, 16],
  ["loop:size=16KiB,gap=299", 1, 4],
])("mcfq-profilers give %s an MLP of %d and %d ways", async (workload, mlp, ways) => {
  const { "mcfq-profilers": counts } = await readingsOf(workload, "mcfq-profilers");
  expect(counts.mlp.sum / counts.mlp.count).toBeCloseTo(mlp, 1);
  expect(Math.round(counts.occupancy.sum / counts.occupancy.count)).toBe(ways);
});

it("these monitors change no count", async () => {
  const options = {
    cores: [{ workload: "btree" }, { workload: "sort" }],
    policy: "ucp",
    instructions: "200k",
    epoch: "50k",
  };
  const monitor = ["mlp-sdh", "opacu", "victim-tag-monitor", "mcfq-profilers"];
  expect(await run({ ...options, monitor })).toEqual(await run(options));
});
