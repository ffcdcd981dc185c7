// The small parts that several rules and prefetchers share.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Bimodal, Duel } from "../../hw/replacement/adaptive/insertion.js";
import { LineMap } from "../../hw/tables/line-map.js";
import { LruTable } from "../../hw/tables/lru-table.js";
import { SaturatingCounters } from "../../hw/tables/saturating-counters.js";
import { lruModel } from "../support/caches.js";
import { times } from "../support/machine.js";

it("a saturating counter goes the way that it is told, and stops at both ends", () => {
  fc.assert(
    fc.property(
      fc.constantFrom(3, 7, 1023),
      fc.array(fc.integer({ min: -400, max: 400 })),
      (top, steps) => {
        const counters = new SaturatingCounters(2, top, 1);
        let expected = 1;
        for (const step of steps) {
          counters.add(0, step);
          expected = [0, expected + step, top].sort((a, b) => a - b)[1];
          expect([counters.at(0), counters.isHigh(0), counters.at(1)]).toEqual([
            expected,
            expected >= (top + 1) / 2,
            1,
          ]);
        }
      },
    ),
  );
});

it("a table keeps the keys that an LRU cache would", () => {
  fc.assert(
    fc.property(fc.array(fc.nat(12), { size: "max", maxLength: 200 }), (keys) => {
      const [table, model] = [new LruTable(2, 3), lruModel(2, 3)];
      const hits = keys.map(
        (key) => table.find(key, key % 2) >= 0 || table.insert(key, key % 2) < 0,
      );
      expect(hits).toEqual(keys.map((key) => model(0, key)));
    }),
  );
});

it("a map of lines keeps every live value as it grows, and tells halves and spaces apart", () => {
  const map = new LineMap((value) => value % 3 !== 0);
  const keyOf = (i) => [(i >> 2) * 64 + 63, i & 1, (i >> 1) & 1];
  for (let i = 0; i < 20_000; i++) map.set(...keyOf(i), i);
  const found = times(20_001, (i) => map.get(...keyOf(i)));
  expect(found.filter((value, i) => i % 3 !== 0 && value !== i)).toEqual([-1]);
  expect(found[3]).toBe(-1);
});

it("bimodal fills are distant but for each 32nd", () => {
  const bimodal = new Bimodal();
  expect(times(64, () => bimodal.isDistant()).flatMap((is, i) => (is ? [] : i))).toEqual([31, 63]);
});

describe("a duel", () => {
  it("has as many leaders for each side and core, and leaves half the sets to follow", () => {
    fc.assert(
      fc.property(
        fc.integer({ min: 1, max: 16 }),
        fc.integer({ min: 64, max: 3000 }),
        (duels, sets) => {
          const roles = [...new Duel(sets, duels).roles];
          const leaders = Math.min(32, Math.floor(sets / 4 / duels));
          expect(times(2 * duels, (role) => roles.filter((own) => own === role).length)).toEqual(
            Array(2 * duels).fill(leaders),
          );
        },
      ),
    );
  });

  it("turns its followers with one miss from 511, pins its leaders, and counts for their core alone", () => {
    const duel = new Duel(2048, 2);
    const [follower, usual, bimodal, others] = [-1, 0, 1, 2].map((role) =>
      duel.roles.indexOf(role),
    );
    const distant = (core) =>
      [follower, usual, bimodal, others].map((set) => duel.isDistant(set, core));
    expect(distant(0)).toEqual([false, false, true, false]);
    for (const set of [usual, follower]) duel.miss(set);
    expect([duel.psel(0), duel.psel(1), distant(0), distant(1)]).toEqual([
      512,
      511,
      [true, false, true, true],
      [false, false, false, false],
    ]);
    for (let i = 0; i < 2000; i++) duel.miss(bimodal);
    expect(duel.psel(0)).toBe(0);
  });
});
