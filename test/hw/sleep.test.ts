import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { energyOf } from "../../hw/contract/energy.js";
import { buildLlc, lruModel } from "../support/caches.js";
import { machineWith } from "../support/machine.js";

const sleepy = (sleep, sets = 4) =>
  buildLlc({ sets, ways: 2, settings: { sleep, "llc.latency": 15, "memory.latencyNs": 0 } });

/** Lines, each with the cycle of its access. */
const timed = (longestGap) =>
  fc
    .array(fc.tuple(fc.nat(12), fc.nat(longestGap)), { maxLength: 200, size: "max" })
    .map((steps) => {
      let cycle = 0;
      return steps.map(([line, gap]) => {
        cycle += gap;
        return [line, cycle];
      });
    });

function hitsOf(caches, accesses) {
  return accesses.map(([line, cycle]) => caches.load(0, line, cycle));
}

function plainHits(accesses) {
  const model = lruModel(4, 2);
  return accesses.map(([line]) => model(0, line));
}

describe("cache decay", () => {
  it.each([
    [6400, 256],
    [6463, 193],
  ])(
    "wakes a set that is used at cycle %i in %i cycles, and lets fills pass until then",
    (cycle, waking) => {
      const caches = sleepy({ mode: "decay", decayTicks: 8 });
      const cycles = [cycle, cycle + waking - 1, cycle + waking, cycle + waking];
      expect(cycles.map((at) => caches.load(0, 0, at))).toEqual([false, false, false, true]);
      expect(caches.events().bypasses).toBe(2);
    },
  );

  it("writes a dirty line back as its set goes off, and counts the time that sets were on", () => {
    const caches = sleepy({ mode: "decay", decayTicks: 10 });
    caches.store(0, 0, 320);
    // Three sets are on for 10 ticks of the 20, and one for 15.
    expect(caches.endEpoch(1280)).toBe(45 / 80);
    expect([caches.counts().llc.writebacks, caches.endEpoch(2000)]).toEqual([1, 0]);
  });

  it("equals a model that counts down in every set at every tick", () => {
    fc.assert(
      fc.property(timed(300), fc.constantFrom(1, 4, 9, 1030), (accesses, decayTicks) => {
        const sets = [0, 1, 2, 3].map(() => ({
          left: decayTicks,
          waking: 0,
          lines: lruModel(1, 2),
        }));
        let tick = 0;
        const scale = decayTicks > 1000 ? 100 : 1;
        const scaled = accesses.map(([line, cycle]) => [line, cycle * scale]);
        const expected = scaled.map(([line, cycle]) => {
          for (; (tick + 1) * 64 <= cycle; tick++) {
            for (const set of sets) {
              if (set.waking > 0) set.waking--;
              else if (set.left > 0 && --set.left === 0) set.lines = lruModel(1, 2);
            }
          }
          const set = sets[line % 4];
          if (set.left === 0) set.waking = 4;
          set.left = decayTicks;
          return set.waking === 0 && set.lines(0, line);
        });
        expect(hitsOf(sleepy({ mode: "decay", decayTicks }), scaled)).toEqual(expected);
      }),
      { numRuns: 40 },
    );
  });

  it("is the plain cache when its period never ends", () => {
    fc.assert(
      fc.property(timed(9000), (accesses) => {
        const caches = sleepy({ mode: "decay", decayTicks: 1e9 });
        expect([hitsOf(caches, accesses), caches.endEpoch(2e6)]).toEqual([plainHits(accesses), 1]);
      }),
      { numRuns: 20 },
    );
  });
});

describe.each([
  ["drowsy", [23, 15, 15, 23], 0.75 / 4],
  ["drowsy-decoupled", [31, 15, 23, 31], (0.75 * (2 * 25 + 512)) / (8 * 537)],
])("a %s cache", (mode, cycles, awake) => {
  it("adds half its latency for each thing that it wakes, until the period ends", () => {
    const caches = sleepy({ mode });
    for (const line of [0, 4]) caches.load(0, line);
    const accesses = [
      [0, 4000],
      [0, 5000],
      [4, 7999],
      [0, 8000],
    ];
    expect(accesses.map(([line, cycle]) => caches.time(0, line, cycle))).toEqual(cycles);
  });

  it("is awake from an access to the end of its period", () => {
    const caches = sleepy({ mode });
    caches.load(0, 0, 1000);
    expect([caches.endEpoch(4000), caches.endEpoch(20_000)]).toEqual([
      expect.closeTo(awake, 12),
      0,
    ]);
  });

  it("has the hits of the plain cache", () => {
    fc.assert(
      fc.property(timed(3000), (accesses) => {
        expect(hitsOf(sleepy({ mode }), accesses)).toEqual(plainHits(accesses));
      }),
    );
  });
});

describe("the LLC's energy", () => {
  const table = { "energy.llc": { accessNj: 1, fillNj: 10, leakageMw: 1000 } };
  const llcPart = (settings, awake, llcEvents) => {
    const cores = [
      { instructions: 0, cycles: 0, llc: { accesses: 5, misses: 2, writebacks: 0 }, llcEvents },
    ];
    return energyOf(machineWith({ ...table, ...settings }), { seconds: 1, awake, cores }).parts.llc;
  };

  it.each([
    ["decay", 0.25, 0.25],
    ["drowsy", 0, 0.16],
    ["drowsy", 0.5, 0.58],
    ["drowsy", 1, 1],
  ])("under %s with %d awake is %d of its leakage", (mode, awake, share) => {
    expect(llcPart({ "sleep.mode": mode }, awake).staticJoules).toBeCloseTo(share, 12);
  });

  it.each([
    [{}, 25],
    [{ secondLookups: 3 }, 28],
    [{ migrations: 2 }, 47],
    [{ copies: 2, bypasses: 1 }, 35],
  ])("with %o is %i nJ", (events, nanojoules) => {
    expect(llcPart({}, undefined, events).dynamicJoules * 1e9).toBeCloseTo(nanojoules, 9);
  });
});
