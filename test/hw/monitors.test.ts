import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { requirement } from "../../controllers/policies/way-adaptive/locality.js";
import { Random } from "../../hw/tables/random.js";
import * as arbitrary from "../support/arbitraries.js";
import { buildCaches, buildLlc, perform } from "../support/caches.js";
import { load, machineWith, simulate, sum, times } from "../support/machine.js";
import { SlowMachine } from "../support/slow-machine.js";

const linesOf = (letters: string) => [...letters].map((letter) => letter.charCodeAt(0));
const streams = fc.array(fc.nat(40), { maxLength: 300, size: "max" });

function readAfter(lines: number[], options) {
  const caches = buildLlc(options);
  for (const line of lines) caches.load(0, line);
  return caches.read();
}

describe("locality-d", () => {
  const monitors = ["locality-d", "umon"];

  it.each([
    ["ABCCBDAABA", 4, [2, 1], 0.5],
    ["AAABBBCCC", 4, [6, 0], 0],
    ["XYZXYZXYZ", 3, [0, 6], Infinity],
    ["XYZXYZXYZ", 4, [0, 0], 0],
    ["XYZXYZXYZ", 2, [0, 0], 0],
  ])("counts %s on %i ways", (letters, ways, [mru, lru], d) => {
    const reading = readAfter(linesOf(letters), { ways, monitors });
    expect(reading["locality-d"].llc).toEqual({ mru, lru });
    expect(requirement([reading], "llc")).toBe(d);
  });

  it("equals the first and the wth shadow count at a fixed size, of a whole cache or a share", () => {
    fc.assert(
      fc.property(streams, fc.integer({ min: 2, max: 7 }), fc.boolean(), (lines, ways, isShare) => {
        const caches = buildLlc({
          sets: 3,
          ways: 8,
          cores: 2,
          enforcement: isShare ? "way-ownership" : undefined,
          monitors,
        });
        caches.apply(
          isShare
            ? { type: "way-quotas", ways: [ways, 1] }
            : { type: "resize", level: "llc", ways },
        );
        for (const line of lines) {
          caches.load(0, line);
          if (isShare) caches.load(1, line * 7);
        }
        const { umon, "locality-d": seen } = caches.read();
        expect(seen.llc).toEqual({ mru: umon.hits[0], lru: umon.hits[ways - 1] });
      }),
    );
  });

  it("counts in the real cache, where a way just woken is empty", () => {
    const caches = buildLlc({ ways: 3, monitors });
    caches.apply({ type: "resize", level: "llc", ways: 2 });
    for (const line of linesOf("XYZ")) caches.load(0, line);
    caches.apply({ type: "resize", level: "llc", ways: 3 });
    caches.load(0, linesOf("X")[0]);
    expect(caches.read()).toMatchObject({
      umon: { hits: [0, 0, 1] },
      "locality-d": { llc: { lru: 0 } },
    });
  });

  it.each([
    ["XXXYYYZZZ", undefined, [3, 3]],
    ["XYZXYZXYZ", undefined, [3, 7]],
    ["XYZXYZXYZ", [1, 3], [3, 3]],
  ])("has Kotera's misses for AAABBBCCC beside %s, with the ways %j", (other, ways, misses) => {
    const caches = buildLlc({ ways: 4, cores: 2, enforcement: "way-ownership" });
    if (ways) caches.apply({ type: "way-quotas", ways });
    for (let i = 0; i < 9; i++) {
      for (const [core, letters] of ["AAABBBCCC", other].entries())
        caches.load(core, letters.charCodeAt(i));
    }
    expect([0, 1].map((core) => caches.counts(core).llc.misses)).toEqual(misses);
  });
});

describe("way-counters", () => {
  const shadowsAfter = (lines, sets, ways) => {
    const settings = { l1d: { size: sets * ways * 64, ways }, "umon.privateOneIn": 1 };
    const caches = buildCaches(machineWith(settings), ["way-counters"]);
    for (const line of lines) caches.load(0, line);
    return caches.read()["way-counters"].l1d;
  };

  it("give Choi's example, in one set and in two", () => {
    const trace = (numbers) => [..."ABCABDCBAAB"].map((letter) => numbers["ABCD".indexOf(letter)]);
    expect(shadowsAfter(trace([0, 1, 2, 3]), 1, 4)).toEqual([
      { sets: 1, sampledSets: 1, hits: [1, 1, 3, 2], misses: 4 },
    ]);
    expect(shadowsAfter(trace([0, 1, 2, 3]), 2, 2)[0].hits).toEqual([3, 4]);
    expect(shadowsAfter(trace([0, 2, 1, 3]), 2, 2)[0].hits).toEqual([2, 5]);
  });

  it("give the misses of every smaller L1D and L2, whatever is gated meanwhile", () => {
    const access = fc.record({
      core: fc.constant(0),
      kind: fc.constantFrom("load", "store"),
      address: arbitrary.address,
    });
    const accesses = fc.array(access, { maxLength: 200, size: "max" });
    const base = {
      line: 4,
      "umon.privateOneIn": 1,
      l1d: { size: 64, ways: 4 },
      l2: { size: 96, ways: 4 },
    };
    fc.assert(
      fc.property(accesses, fc.constantFrom("l1d", "l2"), (list, level) => {
        const caches = buildCaches(machineWith(base), ["way-counters"]);
        for (const [i, step] of list.entries()) {
          if (i === 50) caches.apply({ type: "resize", level, sets: 2, ways: 1 });
          perform(caches, step, 0);
        }
        const shadows = caches.read()["way-counters"][level];
        expect(shadows.map(({ sets }) => sets)).toEqual(level === "l1d" ? [4, 2, 1] : [6]);
        for (const { sets, hits, misses } of shadows) {
          for (let ways = 1; ways <= 4; ways++) {
            const slow = new SlowMachine(
              machineWith({ ...base, [level]: { size: sets * ways * 4, ways } }),
            );
            for (const { kind, address } of list)
              slow.cores[0].data[kind === "load" ? "read" : "write"](0, address / 4n, 0);
            expect(misses + sum(hits.slice(ways))).toBe(slow.counts(0)[level].misses);
          }
        }
      }),
      { numRuns: 25 },
    );
  });

  it("sample one set in 32 by default, and at least one of the smallest L1D", () => {
    const caches = buildCaches(machineWith(), ["way-counters"]);
    for (let line = 0; line < 512; line++) caches.load(0, line);
    const { l1d, l2 } = caches.read()["way-counters"];
    expect([l1d[0].misses, l2[0].misses]).toEqual([4 * 8, 16]);
  });

  it.each(["even", "staggered"])(
    "see the same addresses at each set count, when %s",
    (sampling) => {
      const machine = machineWith({ "umon.sampling": sampling, "umon.privateOneIn": 4 });
      fc.assert(
        fc.property(fc.array(fc.nat(700), { size: "large" }), (lines) => {
          const caches = buildCaches(machine, ["way-counters"]);
          for (const line of lines) caches.load(0, line);
          const shadows = caches.read()["way-counters"].l1d;
          expect(new Set(shadows.map(({ hits, misses }) => sum(hits) + misses)).size).toBe(1);
          const misses = shadows.map((shadow) => shadow.misses);
          expect(misses).toEqual(misses.toSorted((a, b) => a - b));
        }),
        { numRuns: 30 },
      );
    },
  );
});

describe("reuse-sampler", () => {
  const sample = (lines, reuse, geometry = { ways: 4 }) =>
    readAfter(lines, { ...geometry, settings: { reuse }, monitors: ["reuse-sampler"] })[
      "reuse-sampler"
    ];
  const looping = (length, passes) => times(length * passes, (i) => i % length);
  const meanAndDeviation = ({ distances }) => {
    const mean = sum(distances.map((count, d) => count * d)) / sum(distances);
    return [
      mean,
      Math.sqrt(sum(distances.map((count, d) => count * (d - mean) ** 2)) / sum(distances)),
    ];
  };

  it("gives Sen and Wood's distances 3 and 2 for a b c d b a", () => {
    const exact = { groups: 1, cap: 8, samplers: "exact" };
    expect(sample(linesOf("abcdba"), exact)).toEqual({ distances: [0, 0, 1, 1], infinite: 4 });
  });

  it("has, with full information, the distinct other lines of the group between two accesses", () => {
    fc.assert(
      fc.property(streams, fc.constantFrom(1, 3), (lines, groups) => {
        const expected = { distances: [], infinite: 0 };
        for (const [i, line] of lines.entries()) {
          const last = lines.slice(0, i).lastIndexOf(line);
          const between = new Set(
            lines.slice(last + 1, i).filter((other) => (other - line) % groups === 0),
          );
          if (last < 0 || between.size >= 9) expected.infinite++;
          else expected.distances[between.size] = (expected.distances[between.size] ?? 0) + 1;
        }
        expected.distances = Array.from(expected.distances, (count) => count ?? 0);
        expect(sample(lines, { groups, cap: 9, samplers: "exact" })).toEqual(expected);
      }),
    );
  });

  it.each([
    [50, 1],
    [200, 5],
    [450, 10.5],
  ])("undoes the filter's collisions at a distance of %i, to about %f", (distance, deviation) => {
    const counts = sample(looping(64 * (distance + 1), 4), { groups: 64, cap: 512 });
    const [mean, spread] = meanAndDeviation(counts);
    expect(Math.abs(mean - distance)).toBeLessThan(deviation / 2);
    expect(spread / deviation).toBeCloseTo(1, 0);
  });

  it("is not raised by repeats of a line, and counts a stream as infinite", () => {
    const repeats = times(200, () => [0, ...times(5, () => [1, 2]).flat()]).flat();
    expect(sample(repeats, { groups: 1, cap: 512 }).distances).toHaveLength(3);
    const streamed = sample(looping(20_000, 1), { groups: 4, cap: 64 });
    expect([streamed.distances, streamed.infinite > 100]).toEqual([[], true]);
  });

  it("sees the same in every LLC, and less with fewer samplers", () => {
    const random = new Random(5);
    const lines = times(20_000, () => random.below(600));
    const total = ({ distances, infinite }) => sum(distances) + infinite;
    const reuse = { groups: 16, cap: 64 };
    expect(sample(lines, reuse, { sets: 64, ways: 8 })).toEqual(
      sample(lines, reuse, { sets: 3, ways: 2 }),
    );
    expect(total(sample(lines, { ...reuse, samplers: 2 }))).toBeLessThan(
      total(sample(lines, reuse)) / 4,
    );
  });

  it("gives up a line after a whole epoch, but only if the cap could have been reached", () => {
    const caches = buildLlc({
      ways: 4,
      settings: { reuse: { groups: 1, cap: 512 } },
      monitors: ["reuse-sampler"],
    });
    const epoch = (lines) => {
      for (const line of lines) caches.load(0, line);
      return caches.read()["reuse-sampler"].infinite;
    };
    const spin = (length) => times(length, () => 1000);
    expect([looping(100, 1), spin(100), spin(100), spin(400)].map(epoch)).toEqual([0, 0, 0, 1]);
  });
});

describe("plru-way-counters", () => {
  const monitors = ["plru-way-counters"];
  const plru = { "llc.replacement": "plru" };

  it("put the line just used first, and the victim last", () => {
    const positionOf = (letter) =>
      readAfter(linesOf(`ABCD${letter}`), { ways: 4, settings: plru, monitors })[
        monitors[0]
      ].hits.indexOf(1) + 1;
    expect([..."DCBA"].map(positionOf)).toEqual([1, 2, 3, 4]);
  });

  it("have the misses of the full cache on two cores, and under LRU of every smaller one", () => {
    fc.assert(
      fc.property(streams, fc.integer({ min: 1, max: 8 }), fc.boolean(), (lines, fewer, isPlru) => {
        const ways = isPlru ? 8 : fewer;
        const [shadowed, real] = [8, ways].map((count) =>
          buildLlc({ sets: 2, ways: count, cores: 2, settings: isPlru ? plru : {}, monitors }),
        );
        shadowed.apply({ type: "resize", level: "llc", sets: 1, ways: 1 });
        for (const [i, line] of lines.entries())
          for (const each of [shadowed, real]) each.load(i % 2, line % 16);
        const { hits, misses } = shadowed.read()[monitors[0]];
        expect(misses + sum(hits.slice(ways))).toBe(real.llc.misses);
      }),
    );
  });
});

describe("cpi-regression", () => {
  it("sums what 32 short epochs would show, and changes no count", async () => {
    const random = new Random(2);
    const traces = times(2, () =>
      times(4000, (i) => load(random.below(i + 1), { instructions: 9 })),
    );
    const runAt = (length, monitors) =>
      simulate(machineWith({}, 2), traces, { clock: { length, unit: "cycles" }, monitors });
    const [long, short] = [await runAt(32_000, ["cpi-regression"]), await runAt(1000, [])];
    const points = short.epochs.slice(0, 32).map(({ sample: { cores } }) => {
      const instructions = sum(cores.map((core) => core.instructions));
      return [sum(cores.map(({ llc }) => llc.misses)) / instructions, 1000 / instructions];
    });
    const over = (term) => expect.closeTo(sum(points.map(term)), 9);
    expect(long.epochs[0].sample["cpi-regression"]).toEqual({
      n: 32,
      ...{ x: over(([x]) => x), y: over(([, y]) => y) },
      ...{ xx: over(([x]) => x * x), xy: over(([x, y]) => x * y) },
    });
    expect(long.cores).toEqual(short.cores);
  });
});
