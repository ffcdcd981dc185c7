import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { DistancePredictor } from "../../hw/replacement/adaptive/distance-predictor.js";
import { furthest, trained } from "../../hw/replacement/adaptive/mockingjay.js";
import { scoreOf } from "../../hw/replacement/adaptive/rdm.js";
import { WayList } from "../../hw/tables/tag-array.js";
import { buildLlc, loads, lruModel } from "../support/caches.js";
import { times } from "../support/machine.js";

const under = (rule, sets, ways, settings = {}, more = {}) =>
  buildLlc({
    sets,
    ways,
    settings: { "llc.replacement": rule, ...settings },
    monitors: [],
    ...more,
  });
/** Takes pairs of an instruction and a line. */
const missesOf = (caches, reads) => reads.filter(([pc, line]) => !caches.loadBy(pc, line)).length;
const by = (pc, lines) => lines.map((line) => [pc, line]);
const range = (length, first = 0) => times(length, (i) => first + i);
const laps = (count, lap) => times(count, lap).flat();
const fresh = (lap, length) => range(length, 1e6 + lap * length);

function expectPlainLru(rule, settings, pcOf = (line) => line % 3) {
  fc.assert(
    fc.property(loads(1, 14), (accesses) => {
      const [caches, model] = [under(rule, 2, 4, settings), lruModel(2, 4)];
      expect(accesses.map(([, line], i) => caches.loadBy(pcOf(line, i), line))).toEqual(
        accesses.map((each) => model(...each)),
      );
    }),
    { numRuns: 30 },
  );
}

describe("re-reference prediction", () => {
  it.each([
    ["srrip", 3, 0],
    ["srrip", 6, 0],
    ["srrip", 7, 2],
    ["lru", 4, 2],
  ])("under %s, two reused lines after a scan of %i miss %i times", (rule, scan, misses) => {
    const caches = under(rule, 1, 4);
    missesOf(caches, by(0, [0, 1, 1, 0, ...range(scan, 2)]));
    expect(missesOf(caches, by(0, [0, 1]))).toBe(misses);
  });

  it.each([
    ["lru", 0],
    ["srrip", 0],
    ["brrip", 297],
  ])("under %s a loop over 6 lines in 4 ways hits %i times of 600", (rule, hits) => {
    expect(
      600 -
        missesOf(
          under(rule, 1, 4),
          by(
            0,
            laps(100, () => range(6)),
          ),
        ),
    ).toBe(hits);
  });

  it("protects a line less where a hit only takes one off its wait", () => {
    const caches = under("srrip", 1, 4, { "rrip.hit": "decrement" });
    missesOf(caches, by(0, [0, 1, 1, 0, ...range(6, 2)]));
    expect(missesOf(caches, by(0, [0, 1]))).toBe(2);
  });

  it("puts a bip fill below all others", () => {
    const caches = under("bip", 1, 3);
    missesOf(caches, by(0, [0, 1, 2, 3, 3, 4]));
    expect(range(5).filter((line) => caches.holds(0, line))).toEqual([0, 3, 4]);
  });

  it.each([
    ["dip", "tadip"],
    ["drrip", "ta-drrip"],
  ])("with one core %s is %s, and a loop of 1.5 times the cache turns it bimodal", (...rules) => {
    const [plain, aware] = rules.map((rule) => under(rule, 128, 8));
    const loop = by(
      0,
      laps(10, () => range(1536)),
    );
    expect(missesOf(aware, loop)).toBe(missesOf(plain, loop));
    expect(plain.llc.replacement.psel(0)).toBeGreaterThan(511);
  });

  it("under tadip a stream goes bimodal, beside a core that gains by recency", () => {
    const caches = under("tadip", 256, 8, {}, { cores: 2 });
    for (let i = 0; i < 60_000; i++) {
      caches.load(1, i);
      for (const line of [i, Math.max(0, i - 768)]) caches.load(0, line);
    }
    expect([0, 1].map((core) => caches.llc.replacement.psel(core) > 511)).toEqual([false, true]);
  });
});

describe("ship", () => {
  it("fills a stream's lines to go next from its first eviction on, until one of them hits", () => {
    const caches = under("ship", 1, 4);
    const distantAfter = (lines) => missesOf(caches, by(7, lines)) && caches.events().distantFills;
    expect([distantAfter(range(4)), distantAfter([4, 5])]).toEqual([0, 2]);
    missesOf(caches, by(9, [5]));
    const empty = under("ship", 2, 4);
    missesOf(empty, by(7, [0, 2, 4, 6, 8]));
    missesOf(empty, [
      [9, 8],
      [7, 1],
    ]);
    expect(empty.events().distantFills).toBe(1);
  });

  it("is srrip while no counter reaches 0", () => {
    fc.assert(
      fc.property(loads(1, 14, 60), (accesses) => {
        const [own, plain] = [under("ship", 2, 4), under("srrip", 2, 4)];
        const hits = (caches) => accesses.map(([, line], i) => caches.loadBy(i, line));
        const ours = hits(own);
        fc.pre(own.events().distantFills === 0);
        expect(ours).toEqual(hits(plain));
      }),
    );
  });
});

it.each([
  ["ship", {}],
  ["ship", { "ship.signature": "address" }],
  ["hawkeye", {}],
  ["mockingjay", {}],
  ["rdm", { "rdm.longest": 4096 }],
  ["rdm-sc", { "rdm.longest": 4096 }],
  ["feedback-bypass", {}],
])("%s with %o keeps a loop that LRU loses to another instruction's stream", (rule, settings) => {
  const caches = under(rule, 64, 16, settings);
  const stream = (lap) =>
    settings["ship.signature"] ? laps(1, () => range(768, 1e6 + (lap % 8) * 768)) : fresh(lap, 768);
  const lap = (i) => [
    ...by(1, [...range(512), ...(i === 0 ? range(512) : [])]),
    ...by(2, stream(i)),
  ];
  missesOf(caches, laps(30, lap));
  expect(missesOf(caches, lap(30)) - 768).toBeLessThan(26);
  expect(missesOf(under("lru", 64, 16), [...lap(1), ...lap(2)])).toBe(2 * 1280);
});

describe("mockingjay", () => {
  it("moves a distance by one, and only for a sample that is 16 away", () => {
    expect([trained(-1, 40), trained(40, 50), trained(40, 60), trained(40, 24)]).toEqual([
      40, 40, 41, 39,
    ]);
  });

  it("evicts the overdue line of two as far off, and lets a later one pass by", () => {
    const countdowns = [3, -5, 5, ...Array(13).fill(0)];
    expect(
      [47, 48].map((distance) => furthest(countdowns, 0, WayList.first(16), distance)),
    ).toEqual([1, -1]);
  });
});

describe("reuse distance", () => {
  function statesAfter(distances) {
    const predictor = new DistancePredictor();
    const entry = predictor.entryOf(1);
    return distances.map((distance) => {
      predictor.train(entry, distance);
      return [
        predictor.buckets[entry],
        predictor.confidence.at(entry),
        predictor.predict(entry),
      ].join(" ");
    });
  }

  it("is learnt and unlearnt as worked out", () => {
    expect(statesAfter([1500, 1100, 2000, 40, 40, 40])).toEqual([
      "10 0 -1",
      "10 1 -1",
      "10 2 10",
      "10 1 -1",
      "10 0 -1",
      "5 0 -1",
    ]);
    expect(statesAfter([...Array(4).fill(9), ...Array(6).fill(99)]).slice(4)).toEqual([
      "3 2 3",
      "3 1 -1",
      "3 0 -1",
      "6 0 -1",
      "6 1 -1",
      "6 2 6",
    ]);
    expect(
      statesAfter(laps(20, () => [1023, 1024])).filter((state) => !state.endsWith("-1")),
    ).toEqual([]);
  });

  it("scores a line by its wait or its age, whichever is longer", () => {
    expect(
      [
        [900, 1024],
        [200, 0],
        [990, 64],
        [500, 256],
      ].map(([last, distance]) => scoreOf(1000 - last, distance)),
    ).toEqual([924, 800, 54, 500]);
  });

  const firstPrediction = (caches, lineAt) => {
    let time = 0;
    for (const before = caches.events().predictions; caches.events().predictions === before; time++)
      caches.loadBy(1, lineAt(time));
    return time - 1;
  };

  it.each([
    ["sps", (time) => time % 1536, 4608],
    ["fs", (time) => time % 1536, 1538],
    ["sps", (time) => time, 3 * 2048],
  ])("under %s first predicts when it has had three samples", (sampler, lineAt, time) => {
    expect(firstPrediction(under("rdm", 64, 16, { rdm: { sampler, longest: 2048 } }), lineAt)).toBe(
      time,
    );
  });

  it("is learnt again sooner with short samples, when a stream turns into a loop", () => {
    const relearnt = (sampler) => {
      const caches = under("rdm", 64, 16, { rdm: { sampler, longest: 16_384 } });
      missesOf(caches, by(1, fresh(0, 50_000)));
      const { predictor } = caches.llc.replacement;
      let time = 0;
      while (predictor.predict(predictor.entryOf(1)) !== 6) caches.loadBy(1, time++ % 100);
      return time;
    };
    expect(2 * relearnt("sps-srds")).toBeLessThan(relearnt("sps"));
  });

  it.each([
    [1280, 0.79, 0.8],
    [1536, 0.66, 0.667],
    [1920, 0.52, 0.533],
  ])("keeps of a loop of %i lines what was worked out", (lines, ...ratios) => {
    const hitRatio = (rule) => {
      const [caches, twenty] = [
        under(rule, 64, 16, { "rdm.sampler": "sps" }),
        by(
          1,
          laps(20, () => range(lines)),
        ),
      ];
      missesOf(caches, twenty);
      return 1 - missesOf(caches, twenty) / twenty.length;
    };
    expect(["rdm", "rdm-sc"].map(hitRatio)).toEqual([
      expect.closeTo(ratios[0], 1.4),
      expect.closeTo(ratios[1], 2.5),
    ]);
  });

  it.each(["rdm", "rdm-sc"])("leaves %s as LRU while nothing is predicted", (rule) => {
    expectPlainLru(rule, { "rdm.longest": 64 }, (_, i) => i);
  });
});

describe("freq-lru", () => {
  it.each([
    [2, 100, [789]],
    [3, 100, [123]],
    [2, 43, []],
  ])("with a window of %i and a threshold of %i evicts %j", (window, bypassAbove, gone) => {
    const [caches, lines] = [
      under("freq-lru", 1, 4, { freqLru: { window, bypassAbove } }),
      [120, 789, 123, 456],
    ];
    missesOf(caches, by(0, lines));
    caches.llc.replacement.counters.set([45, 44, 42, 34]);
    caches.load(0, 1);
    expect([lines.filter((line) => !caches.holds(0, line)), caches.holds(0, 1)]).toEqual([
      gone,
      gone.length > 0,
    ]);
  });

  it("keeps four hot lines through scans", () => {
    const rounds = by(
      0,
      laps(100, (lap) => [...range(4), ...range(4), ...fresh(lap, 20)]),
    );
    expect(["freq-lru", "lru"].map((rule) => missesOf(under(rule, 1, 16), rounds))).toEqual([
      2004, 2400,
    ]);
  });

  it("bypasses at most 37 misses in a row", () => {
    const caches = under("freq-lru", 1, 1);
    missesOf(caches, by(0, [...Array(9).fill(0), ...fresh(0, 100)]));
    expect(caches.events().bypasses).toBe(37);
  });

  it("is LRU with one candidate and no bypass", () => {
    expectPlainLru("freq-lru", { freqLru: { window: 1, bypassAbove: 177 } });
  });
});

describe("wong-baer", () => {
  it("is LRU while no instruction has shown reuse", () => {
    expectPlainLru("wong-baer", {}, (_, i) => i);
  });

  it("passes over the oldest line once, if its instruction has", () => {
    const caches = under("wong-baer", 1, 3);
    missesOf(caches, [
      [1, 0],
      [2, 1],
      [1, 0],
      [2, 2],
      [2, 3],
      [2, 4],
    ]);
    expect(range(5).filter((line) => caches.holds(0, line))).toEqual([0, 3, 4]);
    caches.loadBy(2, 5);
    expect(caches.holds(0, 0)).toBe(false);
  });
});

describe("bypassing by instruction", () => {
  const TRACES = {
    "a loop and a stream": laps(200, (lap) => [...by(1, range(32)), ...by(2, fresh(lap, 64))]),
    "a stream that turns into a loop": by(1, [...fresh(0, 500), ...laps(500, () => range(16))]),
    "a loop that is too large": by(
      1,
      laps(200, () => range(96)),
    ),
  };

  it.each([
    ["a loop and a stream", 19_200, 12_832, 12_832],
    ["a stream that turns into a loop", 516, 8500, 532],
    ["a loop that is too large", 19_200, 6720, 7424],
  ])("on %s has the worked misses", (trace, ...misses) => {
    const rules = ["lru", "tyson-bypass", "feedback-bypass", "early-miss"];
    expect(rules.map((rule) => missesOf(under(rule, 16, 4), TRACES[trace]))).toEqual([
      ...misses,
      misses[2],
    ]);
  });

  it("under tyson-bypass starts with a stream's fourth miss, and sends a dirty line on", () => {
    const caches = under("tyson-bypass", 1, 1);
    expect(range(5).map((line) => caches.loadBy(1, line) || caches.events().bypasses)).toEqual([
      0, 0, 0, 1, 2,
    ]);
    caches.writeBack(0, 4);
    expect([caches.holds(0, 2), caches.counts().memory.writes]).toEqual([true, 1]);
  });

  it("under early-miss hides the lookup of a predicted miss, and wastes a read on a hit", () => {
    const caches = under("early-miss", 1, 1, { "llc.latency": 24 });
    const cycles = range(12).map((line) => caches.time(0, line, 1000 * (line + 1)));
    expect([cycles[0], cycles[11]]).toEqual([224, 200]);
    const [{ line }] = caches.content();
    expect(caches.time(0, line, 1e6)).toBe(24);
    const { earlyMisses, falseEarlyMisses } = caches.events();
    expect([earlyMisses, falseEarlyMisses, caches.counts().memory.reads]).toEqual([
      cycles.filter((own) => own === 200).length,
      1,
      13,
    ]);
    expect(under("early-miss", 1, 1, { "bypass.early": "oracle" }).time(0, 0, 0)).toBe(200);
  });
});

it("the copy of the lowest sets runs the rule that is not in force", () => {
  const caches = under("freq-lru", 1, 16, {}, { monitors: ["shadow-policy"] });
  const rounds = (first) =>
    by(
      0,
      laps(100, (lap) => [...range(4, first), ...range(4, first), ...fresh(first + lap, 20)]),
    );
  missesOf(caches, rounds(0));
  expect(caches.read()["shadow-policy"]).toEqual({
    accesses: 2800,
    misses: 2004,
    otherMisses: 2400,
  });
  caches.apply({ type: "replacement", rule: "lru" });
  missesOf(caches, rounds(100));
  expect(caches.read()["shadow-policy"]).toEqual({
    accesses: 2800,
    misses: 2400,
    otherMisses: 2004,
  });
});
