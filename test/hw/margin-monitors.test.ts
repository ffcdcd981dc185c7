import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { buildLlc, fillWith, loads } from "../support/caches.js";
import { sum, times } from "../support/machine.js";

const MONITORS = [
  "umon",
  "shadow-tag-monitor",
  "marginal-gain-counters",
  "set-margins",
  "set-usage-monitor",
];

/** Each core's readings, after all its ways are full, under a split of 8 ways. */
function readingsOf(accesses, ways) {
  const caches = buildLlc({
    sets: 2,
    ways: 8,
    cores: 2,
    enforcement: "way-mask",
    monitors: MONITORS,
  });
  caches.apply({ type: "way-quotas", ways });
  for (let line = 100; line < 116; line++) for (const core of [0, 1]) caches.load(core, line);
  for (const each of accesses) caches.load(...each);
  return [0, 1].map((core) => caches.read(core));
}

describe("under a fixed partition", () => {
  const holds = (check) =>
    fc.assert(
      fc.property(loads(2, 16), fc.integer({ min: 2, max: 6 }), (accesses, first) => {
        const ways = [first, 8 - first];
        for (const [core, readings] of readingsOf(accesses, ways).entries())
          check(readings, ways[core]);
      }),
      { numRuns: 40 },
    );

  it("gain and loss are UMON's counts just below and above the quota", () =>
    holds(({ umon: { hits }, ...readings }, ways) => {
      expect(readings["shadow-tag-monitor"]).toEqual({
        gain: hits[ways],
        loss: hits[ways - 1],
        nextLoss: hits[ways - 2],
      });
      const { gain, loss } = readings["set-margins"];
      expect([sum(gain), sum(loss)]).toEqual([hits[ways], hits[ways - 1]]);
    }));

  it("the real cache's counters are UMON's as deep as the quota, and 0 beyond", () =>
    holds(({ umon, "marginal-gain-counters": real }, ways) => {
      expect(real.hits).toEqual(umon.hits.map((count, depth) => (depth < ways ? count : 0)));
    }));

  it("a position is used by a set if it has a hit, and by no more sets than hits", () =>
    holds(({ umon: { hits }, "set-usage-monitor": { used } }) => {
      expect(
        used.filter((sets, i) => sets > Math.min(2, hits[i]) || sets < Math.min(1, hits[i])),
      ).toEqual([]);
    }));
});

it("a shadow tag goes to a line's owner, whoever evicts it", () => {
  const caches = buildLlc({ ways: 2, cores: 2, monitors: ["shadow-tag-monitor"] });
  fillWith(caches, "A1 B2 B1 A1");
  expect([0, 1].map((core) => caches.read(core)["shadow-tag-monitor"].gain)).toEqual([1, 0]);
});

it("a line's rank is among its core's own, not in the whole set", () => {
  const caches = buildLlc({ ways: 4, cores: 2, monitors: ["marginal-gain-counters"] });
  fillWith(caches, "A1 B2 A2 B1 A1");
  expect(caches.read(0)["marginal-gain-counters"].hits).toEqual([0, 1, 0, 0]);
});

it("set usage counts each set once for a position, and starts again in each epoch", () => {
  const caches = buildLlc({ sets: 4, ways: 2, monitors: ["set-usage-monitor"] });
  const usedAfter = (lines) => {
    for (const line of lines) caches.load(0, line);
    return caches.read()["set-usage-monitor"].used;
  };
  expect([usedAfter([0, 0, 0, 1, 1, 2, 6, 2, 6]), usedAfter([0])]).toEqual([
    [2, 1],
    [1, 0],
  ]);
});

it("partial shadow tags take two lines for one when their low bits are equal", () => {
  const hitsAt = (tagBits) => {
    const caches = buildLlc({ sets: 4, ways: 2, settings: { "umon.tagBits": tagBits } });
    for (const line of times(3, (i) => 1 + i * 4 * 4096)) caches.load(0, line);
    return caches.umon().hits;
  };
  expect([hitsAt(12), hitsAt(13), hitsAt(14)]).toEqual([
    [2, 0],
    [0, 1],
    [0, 0],
  ]);
});
