import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { buildLlc, evictedBy, fillWith, loads, lruModel, named } from "../support/caches.js";
import { times } from "../support/machine.js";

/** What a miss evicts from one full set, under a command that comes after it is filled. */
function victim(enforcement, list, command, miss) {
  const caches = buildLlc({ ways: list.split(" ").length, cores: 2, enforcement });
  fillWith(caches, list);
  caches.apply(command);
  return evictedBy(caches, list, miss);
}

/** The hits of some accesses to 2 sets of 6 ways. */
function hitsUnder(enforcement, command, accesses, sets = 2) {
  const caches = buildLlc({ sets, ways: 6, cores: 3, enforcement });
  caches.apply(command);
  return accesses.map((each) => caches.load(...each));
}

const plainHits = (accesses) => {
  const model = lruModel(2, 6);
  return accesses.map((each) => model(...each));
};

describe("block-quota-lru", () => {
  /** Set 0 has the list, and the other three sets bring core 0 to `held` of the 16 lines. */
  function evicted(list, held, miss) {
    const caches = buildLlc({ sets: 4, ways: 4, cores: 2, enforcement: "block-quota-lru" });
    fillWith(caches, list);
    const others = times(16, (i) => 100 + i).filter((line) => line % 4 !== 0);
    for (const line of others) caches.load(caches.llc.lines[0] < held ? 0 : 1, line);
    caches.apply({ type: "line-targets", lines: [8, 8] });
    return evictedBy(caches, list, miss);
  }

  it.each([
    ["A4 B4 A8 B8", 10, "A12", "A8"],
    ["A4 B4 A8 B8", 10, "B12", "A8"],
    ["A4 B4 A8 B8", 8, "A12", "A8"],
    ["A4 B4 A8 B8", 8, "B12", "B8"],
    ["B4 B8 B12 B16", 10, "A20", "B16"],
    ["B4 B8 B12 B16", 10, "B20", "B16"],
    ["B4 B8 B12 B16", 6, "A20", "B16"],
  ])("in %s, where A has %i lines, lets %s evict %s", (list, held, miss, expected) => {
    expect(evicted(list, held, miss)).toBe(expected);
  });

  it("counts an eviction as unfair when its line's core is under its target", () => {
    const caches = buildLlc({ sets: 2, ways: 1, cores: 2, enforcement: "block-quota-lru" });
    caches.apply({ type: "line-targets", lines: [2, 0] });
    for (const name of ["A0", "B0", "A0"]) caches.load(...named(name));
    expect([0, 1].map((core) => caches.events(core).unfairEvictions)).toEqual([1, 0]);
  });
});

describe("soft-quota-lru", () => {
  it.each([
    [[2, 3], "A3"],
    [[3, 3], "B1"],
  ])("with limits of %j evicts %s, whoever misses", (ways, expected) => {
    for (const miss of ["A9", "B9"]) {
      expect(victim("soft-quota-lru", "A1 A2 A3 B1", { type: "way-limits", ways }, miss)).toBe(
        expected,
      );
    }
  });

  it("is plain LRU when every limit is the way count", () => {
    fc.assert(
      fc.property(loads(3, 12), (accesses) => {
        const command = { type: "way-limits", ways: [6, 6, 6] };
        expect(hitsUnder("soft-quota-lru", command, accesses)).toEqual(plainHits(accesses));
      }),
    );
  });
});

describe("global-count-lru", () => {
  it("takes even the newest line of a core that is over its limit elsewhere", () => {
    const caches = buildLlc({ sets: 2, ways: 2, cores: 2, enforcement: "global-count-lru" });
    fillWith(caches, "A0 B0 A1 A3");
    caches.apply({ type: "way-limits", ways: [1, 1] });
    expect(evictedBy(caches, "A0 B0", "B2")).toBe("A0");
  });

  it("is soft-quota-lru in a cache of one set", () => {
    const limits = fc.array(fc.integer({ min: 1, max: 6 }), { minLength: 3, maxLength: 3 });
    fc.assert(
      fc.property(loads(3, 8), limits, (accesses, ways) => {
        const hits = (id) => hitsUnder(id, { type: "way-limits", ways }, accesses, 1);
        expect(hits("global-count-lru")).toEqual(hits("soft-quota-lru"));
      }),
    );
  });
});

describe("private-shared-lru", () => {
  it.each([
    ["A1 B1 A2 A3", "B9"],
    ["A1 A2 A3 B1", "A9"],
    ["A1 A2 A3 B1", "B9"],
  ])("in %s lets %s evict A3", (list, miss) => {
    const command = { type: "way-limits", ways: [3, 3], reserved: [1, 1] };
    expect(victim("private-shared-lru", list, command, miss)).toBe("A3");
  });

  it("is quota-lru when nothing is pooled", () => {
    fc.assert(
      fc.property(loads(3, 12), (accesses) => {
        const ways = [3, 1, 2];
        expect(
          hitsUnder("private-shared-lru", { type: "way-limits", ways, reserved: ways }, accesses),
        ).toEqual(hitsUnder("quota-lru", { type: "way-quotas", ways }, accesses));
      }),
    );
  });

  it("is plain LRU when all is pooled", () => {
    fc.assert(
      fc.property(loads(3, 12), (accesses) => {
        const command = { type: "way-limits", ways: [6, 6, 6], reserved: [0, 0, 0] };
        expect(hitsUnder("private-shared-lru", command, accesses)).toEqual(plainHits(accesses));
      }),
    );
  });

  it("keeps a reserve from the others, and in a full set a core below its limit", () => {
    const [reserved, ways] = [
      [2, 1, 0],
      [5, 3, 2],
    ];
    fc.assert(
      fc.property(loads(3, 9), (accesses) => {
        const caches = buildLlc({ ways: 6, cores: 3, enforcement: "private-shared-lru" });
        caches.apply({ type: "way-limits", ways, reserved });
        return accesses.every(([core, line]) => {
          const [before, isFull] = [[...caches.llc.lines], caches.content().length === 6];
          caches.load(core, line);
          return [...caches.llc.lines].every(
            (now, i) =>
              now >= Math.min(before[i], reserved[i]) &&
              (!isFull || now <= Math.max(before[i], ways[i])),
          );
        });
      }),
    );
  });
});

describe("eviction-lottery", () => {
  const drawing = (probabilities) => ({ type: "eviction-probabilities", probabilities });

  it("evicts the oldest line of the core that is drawn, though another's is older", () => {
    expect(victim("eviction-lottery", "B2 A2 B1 A1", drawing([0, 1]), "A9")).toBe("B1");
  });

  it("falls back on the set's oldest line when no core that can be drawn has one", () => {
    expect(victim("eviction-lottery", "A1 A2 A3", drawing([0, 1]), "B9")).toBe("A3");
  });

  it("draws the cores as often as it is told to", () => {
    const caches = buildLlc({ sets: 4000, ways: 3, cores: 3, enforcement: "eviction-lottery" });
    for (let line = 0; line < 4000; line++) for (const core of [0, 1, 2]) caches.load(core, line);
    caches.apply(drawing([0.37, 0, 0.63]));
    for (let line = 4000; line < 8000; line++) caches.load(1, line);
    expect(caches.llc.lines[1]).toBe(8000);
    expect(1 - caches.llc.lines[0] / 4000).toBeCloseTo(0.37, 1.3);
  });
});

describe("pseudo-partition", () => {
  const FULL = times(8, (i) => `A${i + 1}`).join(" ");

  /** The set's lines from the top down, found by evicting them in turn. */
  function orderAfter(list, position, name, promotion = 1) {
    const caches = buildLlc({ ways: 8, cores: 2, enforcement: "pseudo-partition" });
    fillWith(caches, list);
    caches.apply({
      type: "insertion-points",
      positions: [position, 8],
      promotions: [promotion, 1],
    });
    caches.load(...named(name));
    const held = () => caches.content().flatMap(({ core, line }) => (core === 0 ? line : []));
    return times(8, (i) => {
      const before = held();
      caches.load(1, i);
      return before.filter((line) => !held().includes(line));
    })
      .flat()
      .reverse()
      .join("");
  }

  it.each([
    [FULL, 6, "A9", "12934567"],
    [FULL, 1, "A9", "12345679"],
    [FULL, 1, "A4", "12435678"],
    [FULL, 1, "A1", "12345678"],
    ["A1 A2 A3", 2, "A9", "1293"],
    ["A1 A2 A3", 6, "A9", "9123"],
  ])("turns %s, with a point of %i, after %s into %s", (list, position, name, expected) => {
    expect(orderAfter(list, position, name)).toBe(expected);
  });

  it("leaves a line where it is when its chance of promotion is 0", () => {
    expect(orderAfter(FULL, 1, "A4", 0)).toBe("12345678");
  });

  it("promotes as often as it is told to", () => {
    const caches = buildLlc({ sets: 2000, ways: 2, enforcement: "pseudo-partition" });
    caches.apply({ type: "insertion-points", positions: [2], promotions: [0.75] });
    const hits = times(
      2000,
      (set) => [0, 1, 0, 2, 0].map((i) => caches.load(0, set + 2000 * i))[4],
    );
    expect(hits.filter(Boolean).length / 2000).toBeCloseTo(0.75, 1.3);
  });
});

describe("pinning", () => {
  const pinned = (ways, settings = {}, monitors = []) =>
    buildLlc({
      ways: ways + 2,
      cores: 2,
      enforcement: "pinning",
      settings: { "pinning.popWays": 2, ...settings },
      monitors,
    });
  const inSet = (caches, ways) =>
    caches
      .content()
      .filter(({ slot }) => slot < ways)
      .map(({ core, line }) => "AB"[core] + line)
      .sort();
  const inSide = (caches, ways) =>
    inSet(caches, 99).filter((name) => !inSet(caches, ways).includes(name));

  it("gives the ways to the first comer, and a latecomer its side cache", () => {
    const caches = pinned(2);
    fillWith(caches, "A3 B2 B1 A2 A1");
    expect([inSet(caches, 2), inSide(caches, 2)]).toEqual([["A2", "A3"], ["B2"]]);
  });

  it("gives a core the free way that is nearest to it", () => {
    const caches = pinned(4);
    fillWith(caches, "B1 A1");
    expect([caches.slotsOf(0, 1), caches.slotsOf(1, 1)]).toEqual([[0], [2]]);
  });

  it("lets a thread hit in another's side cache and ways, and makes no copy", () => {
    const caches = pinned(2, { addressSpaces: 1 });
    fillWith(caches, "B3 A2 A1");
    expect([caches.load(0, 3), caches.load(1, 1), ...caches.llc.lines]).toEqual([true, true, 2, 1]);
  });

  it("never changes a way's owner without quotas", () => {
    fc.assert(
      fc.property(loads(2, 20), fc.nat(1), (accesses, addressSpaces) => {
        const caches = buildLlc({
          sets: 2,
          ways: 5,
          cores: 2,
          enforcement: "pinning",
          settings: { addressSpaces },
        });
        const owners = new Map();
        return accesses.every((each) => {
          caches.load(...each);
          return caches
            .content()
            .every(
              ({ slot, core }) => owners.set(slot, owners.get(slot) ?? core).get(slot) === core,
            );
        });
      }),
    );
  });

  it.each([
    ["own-lru", ["A1", "B2"], []],
    ["pop", ["A1", "B1"], ["B2"]],
  ])("takes a way up to a quota, and then with %s", (atQuota, ways, side) => {
    const caches = pinned(2, { "pinning.atQuota": atQuota });
    fillWith(caches, "A1 A2");
    caches.apply({ type: "set-quotas", ways: [[1], [1]] });
    fillWith(caches, "B2 B1");
    expect([inSet(caches, 2), inSide(caches, 2)]).toEqual([ways, side]);
  });

  it("takes no way from a core that is within its quota", () => {
    fc.assert(
      fc.property(loads(2, 9), fc.nat(4), (accesses, quota) => {
        const [caches, quotas] = [pinned(4), [quota, 4 - quota]];
        const held = () =>
          ["A", "B"].map((core) => inSet(caches, 4).filter(([own]) => own === core).length);
        caches.apply({ type: "set-quotas", ways: quotas.map((own) => [own]) });
        return accesses.every((each) => {
          const before = held();
          caches.load(...each);
          return held().every((now, core) => now >= Math.min(before[core], quotas[core]));
        });
      }),
    );
  });

  it("shows a gain for a core that has only its side cache, and no loss there", () => {
    const caches = pinned(2, {}, ["set-margins"]);
    fillWith(caches, "A2 B1 B1 B2 B1 A1 A2");
    expect([0, 1].map((core) => caches.read(core)["set-margins"])).toEqual([
      { gain: [0], loss: [1] },
      { gain: [1], loss: [0] },
    ]);
  });
});
