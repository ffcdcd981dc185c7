import { describe, expect, it } from "vitest";
import { candidateCount } from "../../hw/arrays/zcache.js";
import { demotionsWanted } from "../../hw/enforcement/setpoints.js";
import { Random } from "../../hw/tables/random.js";
import { buildLlc } from "../support/caches.js";
import { sum, times } from "../support/machine.js";

const LINES = 4096;
const ZCACHE = { "llc.array": "zcache" };
const build = (cores, enforcement, settings = ZCACHE) =>
  buildLlc({ sets: LINES / 16, ways: 16, cores, enforcement, settings, monitors: [] });

/** Each core's hit rate in the second half of so many rounds. */
function hitRates(caches, programs, rounds) {
  const hits = programs.map(() => 0);
  for (let i = 0; i < rounds; i++) {
    for (const [core, next] of programs.entries()) {
      if (caches.load(core, next(i)) && i >= rounds / 2) hits[core]++;
    }
  }
  return hits.map((count) => (2 * count) / rounds);
}

const stream = (i) => i;
const loop = (lines) => (i) => i % lines;
const uniform =
  (lines, random = new Random(lines)) =>
  () =>
    random.below(lines);

describe("a zcache", () => {
  it("has 52 candidates with 4 ways and 3 levels, and is skew-associative with one", () => {
    expect([candidateCount(4, 3), candidateCount(4, 2), candidateCount(4, 1)]).toEqual([52, 16, 4]);
  });

  /** The mean share of lines that are older than a stream's victim, in a zcache made of plain lists. */
  function modelShortfall(depth) {
    const [random, rows] = [new Random(5), LINES / 4];
    const [table, older] = [[], []];
    for (let line = 0; line < 4 * LINES + 1500; line++) {
      const homes = times(4, (way) => way * rows + random.below(rows));
      let level = homes.map((position) => [position]);
      const paths = [...level];
      for (let more = depth; more > 1; more--) {
        level = level.flatMap((path) =>
          (table[path[0]]?.homes ?? [])
            .filter((at) => !path.includes(at))
            .map((at) => [at, ...path]),
        );
        paths.push(...level);
      }
      const age = ([position]) => table[position]?.line ?? -1;
      const path = paths.reduce((best, each) => (age(each) < age(best) ? each : best));
      if (line >= 4 * LINES)
        older.push(table.filter((each) => each.line < age(path)).length / LINES);
      for (const [i, position] of path.entries())
        table[position] = table[path[i + 1]] ?? { line, homes };
    }
    return sum(older) / older.length;
  }

  function shortfall(depth, stride = 1) {
    const caches = build(1, undefined, { ...ZCACHE, "zcache.depth": depth });
    const { tags } = caches.llc.array;
    const older = [];
    caches.llc.watch({
      observe() {},
      // In a stream, a lower address is an older line.
      evicted(slot) {
        if (caches.llc.misses > 4 * LINES)
          older.push(tags.filter((tag) => tag < tags[slot]).length / LINES);
      },
    });
    for (let i = 0; i < 4 * LINES + 1500; i++) caches.load(0, i * stride);
    return sum(older) / older.length;
  }

  it("of one level evicts as the best of 4 random lines", () => {
    expect(shortfall(1)).toBeCloseTo(1 / 5, 1.5);
  });

  // Few lines lead to some positions, so a longer walk falls short of as many independent candidates.
  it.each([
    [2, 1],
    [3, 1],
    [3, 256],
  ])("of %i levels evicts as a model of lists does, at a stride of %i", (depth, stride) => {
    expect(shortfall(depth, stride) / modelShortfall(depth)).toBeCloseTo(1, 0.6);
  });

  it("holds a loop whose stride leaves a set-associative cache one set", () => {
    const strided = [(i) => (i % 3000) * 256];
    expect(hitRates(build(1, undefined), strided, 12_000)).toEqual([1]);
    expect(hitRates(build(1, undefined, {}), strided, 12_000)).toEqual([0]);
  });

  it("holds 8 copies of one program, whose addresses are alike", () => {
    expect(
      hitRates(
        build(8, undefined),
        times(8, () => loop(400)),
        1600,
      ),
    ).toEqual(Array(8).fill(1));
  });
});

describe("Vantage", () => {
  it("wants the demotions of the paper's table", () => {
    const tuning = { maxAperture: 0.5, slack: 0.1, thresholds: 4 };
    const sizes = [999, 1000, 1001, 1033, 1034, 1066, 1067, 1100, 1101, 5000];
    expect(sizes.map((size) => demotionsWanted(size, 1000, tuning))).toEqual([
      0, 0, 32, 32, 64, 64, 96, 96, 128, 128,
    ]);
  });

  function partitioned(lines, programs, settings = ZCACHE) {
    const caches = build(lines.length, "vantage", settings);
    caches.apply({ type: "line-targets", lines });
    return {
      caches,
      rates: hitRates(caches, programs, 120_000 / lines.length),
      ...caches.llc.enforcement,
    };
  }

  it.each([2, 8, 32])(
    "keeps %i busy partitions within the borrowing that the model allows",
    (cores) => {
      const lines = times(cores, (core) =>
        Math.floor((0.85 * LINES * (core + 1)) / ((cores * (cores + 1)) / 2)),
      );
      const { partitions, caches } = partitioned(
        lines,
        times(cores, () => stream),
      );
      const over = lines.map((target, core) => partitions.sizes[2 * core] - target);
      expect(Math.min(...over)).toBeGreaterThan(-3);
      // (1 + slack) / (maxAperture × R) of the cache.
      expect(sum(over) / LINES).toBeLessThan(1.1 / (0.5 * 52));
      const unmanaged = partitions.ofSlot.filter((partition) => partition === 255).length;
      expect(sum([...partitions.sizes]) + unmanaged).toBe(caches.content().length);
    },
  );

  it("never demotes a partition that is within its target, so that a loop lives beside a stream", () => {
    const { caches, rates } = partitioned([3100, 380], [loop(3000), stream]);
    expect(caches.events(0).demotions).toBe(0);
    expect(rates[0]).toBeGreaterThan(0.995);
  });

  it("lets a tiny busy partition settle above its target", () => {
    const { partitions } = partitioned([3400, 16], [loop(3300), stream]);
    expect(partitions.sizes[2]).toBeGreaterThan(3 * 16);
  });

  it("demotes a partition's old lines, not any", () => {
    const { caches, partitions } = partitioned([1740, 1740], [stream, stream]);
    const kept = caches.content().filter(({ slot }) => partitions.ofSlot[slot] === 0);
    // Had they gone at random, the newest half would be kept at about 79%.
    expect(kept.filter(({ line }) => line >= 60_000 - 870).length / 870).toBeGreaterThan(0.99);
  });

  // A line that the miss itself demotes can be its victim, so that power is a bound, not the rate.
  it.each([0.95, 0.85])(
    "with %d managed is forced to evict less than that to the power of 52",
    (managed) => {
      const targets = Array(2).fill(Math.floor((managed * LINES) / 2));
      const { caches } = partitioned(targets, [stream, stream]);
      const forced = caches.events(0).forcedEvictions / caches.counts(0).llc.misses;
      expect(forced).toBeLessThan(managed ** 52);
      expect(forced > 0.001).toBe(managed === 0.95);
    },
  );

  it("is less fair on 16 hashed ways, but still partitions", () => {
    const mix = () => [uniform(3800), stream];
    const [z, plain] = [ZCACHE, { "llc.indexing": "xor" }].map((array) =>
      partitioned([3800, 90], mix(), array),
    );
    expect(plain.caches.events(0).unfairEvictions).toBeGreaterThan(
      z.caches.events(0).unfairEvictions,
    );
    expect(plain.rates[0]).toBeGreaterThan(hitRates(build(2, undefined), mix(), 60_000)[0] + 0.15);
  });
});

describe.each([
  ["vantage", ZCACHE],
  ["block-quota-lru", {}],
])("shadow partitions under %s", (enforcement, settings) => {
  const rateWith = (shadow) => {
    const caches = build(2, enforcement, settings);
    caches.apply({
      type: "line-targets",
      lines: [1700, 1800],
      shadows: [shadow, { share: 0, lines: 0 }],
    });
    return [hitRates(caches, [loop(3400), stream], 40_000)[0], caches.events(0).bypasses / 40_000];
  };

  it("take a loop of twice the target from no hits to about half", () => {
    expect(rateWith({ share: 0, lines: 0 })[0]).toBeLessThan(0.05);
    const [hits, bypassed] = rateWith({ share: 0.5, lines: 0 });
    expect(bypassed).toBeCloseTo(0.5, 1);
    expect(hits).toBeGreaterThan(0.35);
    expect(hits).toBeLessThan(0.53);
  });
});
