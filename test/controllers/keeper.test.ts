import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { run } from "waykeeper";
import { drift } from "../../controllers/policies/keeper/drift.js";
import { thriftiest } from "../../controllers/policies/keeper/gating.js";
import { hitDensities } from "../../controllers/policies/keeper/ranks.js";
import { exposedShare } from "../../controllers/policies/keeper/stalls.js";
import { machineWith, times } from "../support/machine.js";

const TICKS = times(12, (band) => 2 ** Math.max(0, band - 1));
const inBand = (at, count) => times(12, (band) => (band === at ? count : 0));

describe("a line's hits for its room", () => {
  it("are the chance of a hit in a tick, where that does not change with age", () => {
    const waits = TICKS.map((ticks) => 1e9 * ticks);
    const hits = waits.map((count) => count / 500);
    for (const density of hitDensities({ hits, waits, dropped: 0 }))
      expect(500 * density).toBeCloseTo(1, 5);
  });

  it("are one over the time to its turn, for a loop", () => {
    // Every line comes back as it reaches 32 ticks. One in the middle of 8 to 15 has 20 to go.
    const waits = TICKS.map((ticks, band) => (band < 6 ? 1e9 * ticks : 0));
    const densities = hitDensities({ hits: inBand(6, 1e9), waits, dropped: 0 });
    expect(densities.slice(0, 6).map((own) => 1 / own)).toEqual(
      [31.5, 30.5, 29, 26, 20, 8].map((ticks) => expect.closeTo(ticks, 3)),
    );
  });
});

describe("drift", () => {
  const core = (hits, instructions = 1e6) => ({
    fresh: { hits },
    reused: { hits: inBand(0, 0) },
    ...{ misses: 0, instructions, cycles: 1e6, llcMisses: 0 },
  });
  const machine = machineWith();

  it("is none for chance, or for the same program at another speed", () => {
    expect(drift(core(inBand(3, 10_000)), core(inBand(3, 10_300)), machine)).toBe(0);
    expect(drift(core(inBand(3, 10_000)), core(inBand(3, 2500), 25e4), machine)).toBe(0);
  });

  it("is the share of reads that moved, less three standard errors", () => {
    expect(drift(core(inBand(3, 10_000)), core(inBand(7, 10_000)), machine)).toBeCloseTo(0.97);
  });
});

describe("the share of latency for which a core stalls", () => {
  // A hit takes 4 + 8 + 20 cycles, and a miss 200 more.
  const shareOf = (hits, misses, onHits, onMisses) =>
    exposedShare(
      {
        llcAccesses: hits + misses,
        llcMisses: misses,
        stallCycles: onHits + onMisses,
        memoryStallCycles: onMisses,
      },
      machineWith(),
    );

  it("is one for a chain of dependent loads, and a quarter for four chains", () => {
    expect(shareOf(1e6, 1e6, 32e6, 232e6)).toBe(1);
    expect(shareOf(1e6, 1e6, 8e6, 58e6)).toBeCloseTo(0.25, 5);
  });

  it("is that of the misses where only the hits overlap, and that of the hits with no misses", () => {
    expect(shareOf(1e8, 1e6, 4e8, 232e6)).toBeCloseTo(1, 5);
    expect(shareOf(1e8, 0, 4e8, 0)).toBeCloseTo(1 / 8, 5);
  });

  it("is one with no accesses, and at least one over the MSHRs", () => {
    expect([shareOf(0, 0, 0, 0), shareOf(0, 1e6, 0, 0)]).toEqual([1, 1 / 16]);
  });
});

it("the sizes that it picks cost the least energy of all within the slowdown", () => {
  // Slowdowns are whole parts of the budget, so that sharing it out loses nothing.
  const smaller = fc.record({ slowdown: fc.nat(40), joules: fc.nat(100) });
  const cache = fc
    .array(smaller, { maxLength: 3 })
    .map((options) => [...options, { slowdown: 0, joules: 60 }]);
  const plus = (a, b) => ({ slowdown: a.slowdown + b.slowdown, joules: a.joules + b.joules });
  fc.assert(
    fc.property(fc.array(cache, { minLength: 1, maxLength: 4 }), (caches) => {
      const all = caches.reduce((some, options) =>
        some.flatMap((a) => options.map((b) => plus(a, b))),
      );
      const allowed = all.filter(({ slowdown }) => slowdown <= 32);
      const picked = thriftiest(caches, 32)
        .map((rung, i) => caches[i][rung])
        .reduce(plus);
      expect(picked.slowdown).toBeLessThanOrEqual(32);
      expect(picked.joules).toBe(Math.min(...allowed.map(({ joules }) => joules)));
    }),
  );
});

describe("keeper on the machine", () => {
  const set = { "llc.size": "64KiB", l2: "none", "l1d.size": "1KiB" };
  async function runOf(workloads, policy = "keeper", options = {}) {
    const epochs = [];
    const result = await run({
      cores: workloads.map((workload) => (workload.sequence ? workload : { workload })),
      ...{
        policy,
        set,
        epoch: "20000 instructions",
        epochs: 60,
        onEpoch: (epoch) => epochs.push(epoch),
      },
      ...options,
    });
    return { result, epochs };
  }
  const hitRatio = (epochs, core) => {
    const total = (key) => epochs.reduce((all, { sample }) => all + sample.cores[core].llc[key], 0);
    return 1 - total("misses") / total("accesses");
  };

  it("keeps nearly the cache's worth of a loop that is half as large again, where LRU keeps none", async () => {
    const [ours, lru] = await Promise.all(
      ["keeper", "lru"].map((policy) => runOf(["loop:size=96KiB,gap=3"], policy)),
    );
    expect(hitRatio(lru.epochs, 0)).toBe(0);
    expect(hitRatio(ours.epochs.slice(30), 0)).toBeGreaterThan(0.9 * (64 / 96));
  });

  it("shields a loop from a stream, and then holds still", async () => {
    const { epochs } = await runOf(["loop:size=48KiB,gap=3", "stream:gap=3"]);
    const late = epochs.slice(40);
    expect(hitRatio(late, 0)).toBeGreaterThan(0.99);
    expect(late.map(({ state, commands }) => [state, commands])).toEqual(
      late.map(() => ["holding", []]),
    );
  });

  it("keeps a loop of dependent misses beside a faster reader whose misses overlap", async () => {
    const mix = ["loop:size=32KiB,gap=3,chains=1", "zipf:size=256KiB,skew=0.5,gap=3,chains=8"];
    const lateHitRatio = async (policy) => hitRatio((await runOf(mix, policy)).epochs.slice(30), 0);
    expect(await lateHitRatio("keeper")).toBeGreaterThan(0.99);
    expect(await lateHitRatio("keeper:revision=1,allowance=4,freshWeight=0.35")).toBeLessThan(0.5);
  });

  it("recovers from a new phase in which a core's hits overlap and its misses do not", async () => {
    const zipf = (skew) => `zipf:size=32KiB,skew=${skew},stride=64,gap=3,chains=4`;
    const small = {
      "l1i.size": "2KiB",
      "l1d.size": "2KiB",
      "l2.size": "2KiB",
      "llc.size": "32KiB",
    };
    const options = { set: small, epoch: "4000 instructions", epochs: 300 };
    const lateHitRatio = async (first) => {
      const mix = [first, "loop:size=32KiB,stride=64,gap=3,chains=1"];
      return hitRatio((await runOf(mix, "keeper", options)).epochs.slice(-75), 0);
    };
    const afterChange = await lateHitRatio(`${zipf(0.5)},instructions=290108+${zipf(1.01)}`);
    expect(afterChange).toBeGreaterThan((await lateHitRatio(zipf(1.01))) - 0.01);
  });

  it("learns again within an epoch of a new phase", async () => {
    const { epochs } = await runOf([
      "loop:size=16KiB,gap=3,instructions=600k+uniform:size=128KiB,gap=3",
    ]);
    expect([29, 30].map((at) => epochs[at].state)).toEqual(["holding", "learning"]);
  });

  it("does not take a program that changes all the time for a new one in each epoch", async () => {
    const restless = [
      "loop:size=24KiB,gap=3,instructions=30k+uniform:size=96KiB,gap=3,instructions=30k",
    ];
    const swingOfRank = async (policy) => {
      const ranks = (await runOf(restless, policy)).epochs
        .slice(30)
        .map(({ sample }) => sample.cores[0].ranks.split(",")[0])
        .map(Number);
      return Math.max(...ranks) - Math.min(...ranks);
    };
    expect(await swingOfRank("keeper")).toBeLessThan((await swingOfRank("keeper:allowance=0")) / 2);
  });

  it("ranks fresh lines lower by eight for each halving of their weight", async () => {
    const [full, quarter] = await Promise.all(
      [1, 0.25].map(
        async (weight) =>
          (await runOf(["zipf:size=128KiB"], `keeper:freshWeight=${weight}`)).epochs[0].commands[0],
      ),
    );
    expect([full.fresh[0][0] - quarter.fresh[0][0], quarter.reused]).toEqual([16, full.reused]);
  });

  it("gives the room of a program that has left to one that stays", async () => {
    const leaving = {
      sequence: [{ workload: "zipf:size=48KiB,gap=3", instructions: "300k" }, { idle: "100G" }],
    };
    const lateHitRatio = async (policy) =>
      hitRatio((await runOf([leaving, "loop:size=48KiB,gap=40"], policy)).epochs.slice(40), 1);
    expect(await lateHitRatio("keeper")).toBe(1);
    expect(await lateHitRatio("keeper:revision=1")).toBeLessThan(0.9);
  });

  it("lets a loop that just fits replace the lines of the phase before in one pass", async () => {
    const phases = [
      "zipf:size=64KiB,skew=1.5,gap=3,instructions=20k+loop:size=64KiB,gap=3,instructions=1G",
    ];
    // The loop begins in epoch 40, and a pass takes 8.2 epochs.
    const secondPass = async (policy) =>
      hitRatio(
        (await runOf(phases, policy, { epoch: "500 instructions" })).epochs.slice(49, 56),
        0,
      );
    expect(await secondPass("keeper")).toBeGreaterThan(0.97);
    expect(await secondPass("keeper:revision=1")).toBeLessThan(0.9);
  });

  it("keeps the lines of the phase before through a short burst of streaming", async () => {
    // The burst is in epochs 40 to 42, and reads over half as many lines as the LLC holds.
    const phases = ["zipf:size=48KiB,gap=3,instructions=32k+stream:gap=3,instructions=2400"];
    const missesAfter = async (policy) =>
      1 -
      hitRatio(
        (await runOf(phases, policy, { epoch: "800 instructions" })).epochs.slice(43, 53),
        0,
      );
    const [ours, lru] = [await missesAfter("keeper"), await missesAfter("lru")];
    expect(ours).toBeLessThan(lru / 2);
  });

  it("ranks a shared line by its last reader, and not by the stream that fetched it", async () => {
    const shared = { set: { ...set, addressSpaces: 1 } };
    const { epochs } = await runOf(["stream:gap=1", "loop:size=32KiB,gap=15"], "keeper", shared);
    const reusedHits = (core) =>
      epochs
        .slice(10)
        .some(({ sample }) => sample.cores[core]["reuse-ages"].reused.hits.some(Boolean));
    expect([reusedHits(0), reusedHits(1)]).toEqual([false, true]);
    expect(hitRatio(epochs.slice(10), 1)).toBe(1);
  });

  it("in an inclusive LLC, leaves alone a loop that lives in its L1D", async () => {
    const l1dMissesUnder = async (policy) => {
      const cores = [{ workload: "loop:size=1KiB,gap=3" }, { workload: "zipf:size=256KiB,gap=3" }];
      const inclusive = { ...set, "llc.inclusion": "inclusive" };
      return (await run({ cores, policy, set: inclusive, epoch: "20k", instructions: 1e6 }))
        .cores[0].l1d.misses;
    };
    // The loop has 16 lines, and each must miss once.
    expect(await l1dMissesUnder("keeper")).toBe(16);
    expect(await l1dMissesUnder("lru")).toBeGreaterThan(100);
  });

  it("gates down to a small loop for energy, and wakes the ways for a larger one at once", async () => {
    const { epochs } = await runOf(
      ["loop:size=16KiB,gap=3,instructions=600k+loop:size=48KiB,gap=3"],
      "keeper:objective=energy",
    );
    const waysIn = (at) => epochs[at].sample.active.llc.ways;
    expect([8, 29, 32, 59].map(waysIn)).toEqual([16, 4, 12, 12]);
    expect(hitRatio(epochs.slice(20, 30), 0)).toBe(1);
  });

  it("gates no way that holds a part of a loop, though LRU would get no hit from it", async () => {
    const lastWays = async (policy) =>
      (await runOf(["loop:size=96KiB,gap=3"], policy)).epochs.at(-1).sample.active.llc.ways;
    expect(await lastWays("keeper:objective=energy")).toBe(16);
    expect(await lastWays("keeper:objective=energy,revision=1")).toBe(1);
  });

  it("shrinks each core's private caches to its own loop, and adds no miss", async () => {
    const { epochs } = await runOf(
      ["loop:size=2KiB,gap=3", "loop:size=96KiB,gap=3"],
      "keeper:objective=energy,levels=l1d,l2",
      { set: { "llc.size": "64KiB" } },
    );
    const { cores, active } = epochs.at(-1).sample;
    const kibOf = ({ sets, ways }) => (sets * ways) / 16;
    expect(cores.map((core) => [kibOf(core.active.l1d), kibOf(core.active.l2)])).toEqual([
      [2, 32],
      [2, 96],
    ]);
    expect([cores[0].l1d.misses, cores[1].l2.misses, active.llc.ways]).toEqual([0, 0, 16]);
  });
});
