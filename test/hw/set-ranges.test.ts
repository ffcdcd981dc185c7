import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { buildLlc, loads, lruModel } from "../support/caches.js";
import { sum, times } from "../support/machine.js";

const LATER = 1e6;
const ranges = (sets, more = {}) => ({ type: "set-ranges", sets, ...more });
const setsOf = (caches, core, line) =>
  caches
    .content()
    .filter((each) => each.core === core && each.line === line)
    .map(({ set }) => set);

function partitioned(sizes, settings = {}, { sets = sum(sizes), ways = 2, monitors } = {}) {
  const setRanges = { mapping: "modulo", ...settings };
  const caches = buildLlc({
    sets,
    ways,
    cores: sizes.length,
    enforcement: "set-partition",
    settings: { setRanges, "llc.latency": 23 },
    monitors,
  });
  caches.apply(ranges(sizes));
  return caches;
}

describe("set-partition", () => {
  it.each([
    [[200, 300], 1550, 250, 214],
    [[300, 200], 1550, 450, 314],
    [[200, 300], 400, 300, 300],
  ])("with %j puts line %i of core 1 in set %i, or under FSR in %i", (sizes, line, ...expected) => {
    const sets = ["modulo", "fsr"].flatMap((mapping) => {
      const caches = partitioned(sizes, { mapping });
      caches.load(1, line);
      return setsOf(caches, 1, line);
    });
    expect(sets).toEqual(expected);
  });

  it.each([
    [384, "fsr", 512, 8.5],
    [384, "modulo", 384, 8.585],
    [19, "fsr", 32, 4.1875],
    [19, "modulo", 19, 4.248],
  ])(
    "spreads lines over %i sets by %s with the entropy that follows",
    (size, mapping, lines, bits) => {
      const caches = partitioned([size], { mapping }, { monitors: ["index-entropy"] });
      for (let line = 0; line < lines; line++) caches.load(0, line);
      expect(caches.read()["index-entropy"].bits).toBeCloseTo(bits, 3);
    },
  );

  it("under FSR reaches all of a range and no more, with twice the load on its first sets", () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 70 }), (size) => {
        const span = 2 ** Math.ceil(Math.log2(size));
        const caches = partitioned([3, size, 2], { mapping: "fsr" }, { ways: 3 });
        for (let line = 0; line < span; line++) caches.load(1, line);
        const load = times(
          size + 5,
          (set) => caches.content().filter((each) => each.set === set).length,
        );
        expect(load).toEqual([0, 0, 0, ...times(size, (set) => (set < span - size ? 2 : 1)), 0, 0]);
      }),
      { numRuns: 30 },
    );
  });

  it("gives each core the hits of a private cache, and one with no sets none", () => {
    fc.assert(
      fc.property(loads(3, 20), (accesses) => {
        const caches = partitioned([3, 0, 5]);
        const models = [lruModel(3, 2), () => false, lruModel(5, 2)];
        expect(accesses.map((each) => caches.load(...each))).toEqual(
          accesses.map((each) => models[each[0]](...each)),
        );
        expect(caches.events(1).bypasses).toBe(accesses.filter(([core]) => core === 1).length);
      }),
    );
  });

  it("finds a stranded line at twice the latency for one epoch, and then fetches it to its new set", () => {
    const caches = partitioned([200, 300]);
    caches.load(1, 1550);
    caches.apply(ranges([300, 200]));
    expect([
      caches.time(1, 1550, LATER),
      caches.time(1, 1550, LATER),
      setsOf(caches, 1, 1550),
    ]).toEqual([46, 46, [250]]);
    expect([caches.time(1, 7, 2 * LATER), caches.events(1).secondLookups]).toEqual([46 + 200, 3]);
    caches.apply(ranges([300, 200]));
    expect([caches.load(1, 1550), setsOf(caches, 1, 1550), caches.events(1).secondLookups]).toEqual(
      [false, [450], 3],
    );
  });

  it.each([
    ["parallel-lookup", 23, [250]],
    ["reinsert", 23, [450]],
    ["flush", 223, [450]],
  ])("with %s serves it in %i cycles", (stranded, cycles, sets) => {
    const caches = partitioned([200, 300], { stranded });
    caches.load(1, 1550);
    caches.apply(ranges([300, 200]));
    expect([caches.time(1, 1550, LATER), setsOf(caches, 1, 1550)]).toEqual([cycles, sets]);
  });

  it("drops a line that is unused for a whole epoch though nothing moved, and takes a cycle for each line", () => {
    const caches = partitioned([4, 4], {}, { ways: 4 });
    caches.store(0, 1);
    caches.load(0, 2);
    caches.apply(ranges([4, 4]), 4 * LATER);
    expect(caches.time(0, 2, LATER)).toBe(32 + 23);
    caches.apply(ranges([4, 4]), 8 * LATER);
    expect([caches.holds(0, 1), caches.holds(0, 2), caches.counts(0).llc.writebacks]).toEqual([
      false,
      true,
      1,
    ]);
  });

  it("keeps the cache waiting until a sweep's write-backs are done", () => {
    const caches = partitioned([8], {}, { ways: 4 });
    for (let line = 0; line < 32; line++) caches.store(0, line);
    for (const _ of [1, 2]) caches.apply(ranges([8]), 4 * LATER);
    // 32 cycles for the first walk, and 10 for each line at 12.8 GB/s.
    expect(caches.llc.busyUntil / 4 - LATER).toBe(32 + 320);
  });

  it("counts a decay for each tick at which a set has been idle for four", () => {
    const caches = partitioned([2, 3], {}, { monitors: ["set-decay"] });
    const decays = (cycle) => {
      caches.endEpoch(cycle);
      return [0, 1].map((core) => caches.read(core)["set-decay"]);
    };
    caches.load(0, 0, 12_000);
    caches.load(0, 0, 42_000);
    // Set 0 is idle at ticks 6 to 8, and the others at 4 to 10.
    expect(decays(50_000)).toEqual([
      { decays: 3 + 7, looks: 20 },
      { decays: 21, looks: 30 },
    ]);
    expect(decays(70_000)).toEqual([
      { decays: 3 + 4, looks: 8 },
      { decays: 12, looks: 12 },
    ]);
  });
});

describe("sbp-hybrid", () => {
  function hybrid(sets, shared, settings = {}) {
    const size = sum(sets) + shared;
    const caches = buildLlc({ sets: size, ways: 1, cores: 2, enforcement: "sbp-hybrid", settings });
    caches.apply(ranges(sets, { shared }));
    return caches;
  }

  it("fills both ranges, by the ordinary index modulo their sizes", () => {
    const caches = hybrid([1000, 500], 548);
    for (const line of [800, 2048 + 801]) caches.load(1, line);
    expect([setsOf(caches, 1, 800), setsOf(caches, 1, 2849)]).toEqual([
      [1300, 1752],
      [1301, 1753],
    ]);
  });

  it("takes 20 cycles for its own range and 40 for the shared one, where it makes no copy", () => {
    const caches = hybrid([1, 1], 2);
    const cycles = [0, 0, 1, 0, 0, 1].map((line, i) => caches.time(0, line, (i + 1) * LATER));
    expect(cycles).toEqual([220, 20, 220, 40, 40, 20]);
    expect(caches.events(0)).toEqual({ secondLookups: 4, bypasses: 0, copies: 2 });
  });

  it("drops the shared copy of a line that is written", () => {
    const caches = hybrid([1, 1], 2);
    caches.load(0, 0);
    caches.store(0, 0);
    expect(setsOf(caches, 0, 0)).toEqual([0]);
  });

  it("keeps each core out of the other's range", () => {
    fc.assert(
      fc.property(loads(2, 30), (accesses) => {
        const caches = hybrid([2, 3], 3);
        for (const each of accesses) caches.load(...each);
        expect(
          caches.content().filter(({ set, core }) => set < 5 && core !== (set < 2 ? 0 : 1)),
        ).toEqual([]);
      }),
    );
  });

  it.each([
    ["all", []],
    ["changed", [0]],
  ])("at a change flushes %s of its ranges, and at none nothing", (flush, left) => {
    const caches = hybrid([2, 2], 4, { "setRanges.flush": flush });
    caches.load(0, 0);
    caches.apply(ranges([2, 2], { shared: 4 }));
    expect(setsOf(caches, 0, 0)).toEqual([0, 4]);
    caches.apply(ranges([2, 3], { shared: 3 }));
    expect(setsOf(caches, 0, 0)).toEqual(left);
  });
});
