import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { buildLlc, fillWith, loads, lruModel } from "../support/caches.js";
import { sum, times } from "../support/machine.js";

const LATENCIES = { "llc.latency": 19, "memory.latencyNs": 100 };

/** Each bank's lines in a one-set LLC, sorted. */
function byBank(caches, banks) {
  const { organisation } = caches.llc;
  return times(banks, (bank) =>
    caches
      .content()
      .filter(({ slot }) => organisation.bankOf(slot) === bank)
      .map(({ core, line }) => "ABCD"[core] + line)
      .sort()
      .join(" "),
  );
}

/** The cycles of each access, far enough apart for none to wait. */
const cyclesOf = (caches, accesses) =>
  accesses.map(([core, line], i) => caches.time(core, line, (i + 1) * 1000));

describe("random-spill", () => {
  const spilling = (cores, ways = cores) =>
    buildLlc({ ways, cores, enforcement: "random-spill", settings: LATENCIES });

  it("spills a core's own victim once, and drops a guest", () => {
    const caches = spilling(2);
    fillWith(caches, "A2 B1 A1");
    expect(byBank(caches, 2)).toEqual(["A2", "A1"]);
    fillWith(caches, "B2");
    expect([byBank(caches, 2), caches.events(0).migrations, caches.events(1).migrations]).toEqual([
      ["A2", "B2"],
      1,
      0,
    ]);
  });

  it("takes 19 cycles for a hit in another slice, which brings the line home to 14", () => {
    const accesses = [1, 2, 1, 1, 2].map((line) => [0, line]);
    expect(cyclesOf(spilling(2), accesses)).toEqual([219, 219, 19, 14, 19]);
  });

  it("is a private cache with one core", () => {
    fc.assert(
      fc.property(loads(1, 9), (accesses) => {
        const [caches, model] = [spilling(1, 5), lruModel(1, 5)];
        expect(accesses.map((each) => caches.load(...each))).toEqual(
          accesses.map((each) => model(...each)),
        );
      }),
    );
  });

  it("spills to each other slice as often", () => {
    const caches = buildLlc({ sets: 3000, ways: 4, cores: 4, enforcement: "random-spill" });
    for (let line = 0; line < 6000; line++) caches.load(2, line);
    const banks = caches.content().map(({ slot }) => caches.llc.organisation.bankOf(slot));
    const shares = times(4, (bank) => banks.filter((each) => each === bank).length / 3000);
    expect(shares).toEqual([1 / 3, 1 / 3, 1, 1 / 3].map((share) => expect.closeTo(share, 1.2)));
  });
});

describe("shared-slices", () => {
  function sliced(ways) {
    const caches = buildLlc({
      ways: 16,
      cores: 4,
      enforcement: "shared-slices",
      settings: LATENCIES,
    });
    caches.apply({ type: "way-limits", ways });
    return caches;
  }

  /** A private stack for each core and a shared one, as lists. It tells where an access hits. */
  function model(limits) {
    const [own, shared] = [limits.map(() => []), []];
    return (core, line) => {
      const take = (list) => {
        const at = list.findIndex((each) => each.core === core && each.line === line);
        return at >= 0 && list.splice(at, 1);
      };
      const outcome = take(own[core]) ? "private" : take(shared) ? "shared" : "miss";
      own[core].unshift({ core, line });
      shared.unshift(...own[core].splice(Math.min(4, limits[core] - 1)));
      const all = [...own.flat(), ...shared];
      const isOver = ({ core }) => all.filter((each) => each.core === core).length > limits[core];
      if (all.length > 16) shared.splice(shared.findLastIndex(isOver), 1);
      return outcome;
    };
  }

  it.each([
    [
      [4, 4, 4, 4],
      [3, 3, 3, 3],
    ],
    [
      [7, 2, 3, 4],
      [4, 1, 2, 3],
    ],
  ])(
    "with limits of %j has private parts of %j, and the hits of a model of lists",
    (limits, parts) => {
      expect(sliced(limits).llc.allocations.map(({ reservedWays }) => reservedWays)).toEqual(parts);
      fc.assert(
        fc.property(loads(4, 8), (accesses) => {
          const allowed = { private: [14], shared: [14, 19], miss: [219] };
          const [cycles, access] = [cyclesOf(sliced(limits), accesses), model(limits)];
          return accesses.every((each, i) => allowed[access(...each)].includes(cycles[i]));
        }),
      );
    },
  );

  it("serves a line from its core's own slice just after any access, whatever the limits do", () => {
    const limits = fc.array(fc.integer({ min: 1, max: 16 }), { minLength: 4, maxLength: 4 });
    fc.assert(
      fc.property(fc.array(fc.tuple(limits, loads(4, 9, 60)), { maxLength: 5 }), (epochs) => {
        const caches = sliced([4, 4, 4, 4]);
        return epochs.every(([ways, accesses]) => {
          caches.apply({ type: "way-limits", ways });
          return accesses.every(([core, line]) => {
            const [held, isHit] = [caches.content().length, caches.load(core, line)];
            return (
              caches.time(core, line, 1e9) === 14 && (!isHit || caches.content().length === held)
            );
          });
        });
      }),
      { numRuns: 30 },
    );
  });

  it("lets a core use idle slices at the longer latency", () => {
    const lines = times(10, (line) => [0, line]);
    const cycles = cyclesOf(sliced([4, 4, 4, 4]), [...lines, ...lines]).slice(10);
    expect([Math.max(...cycles), sum(cycles) > 10 * 14]).toEqual([19, true]);
  });
});

describe("bank-masks", () => {
  function banked(aggregation, masks, ways = 4 * masks.length) {
    const settings = { banks: { aggregation, near: 10, far: 70 } };
    const caches = buildLlc({ ways, cores: masks.length, enforcement: "bank-masks", settings });
    caches.apply({ type: "way-masks", masks });
    return caches;
  }

  it.each(["cascade", "two-level"])(
    "in a %s of two banks swaps a far hit with the near bank's oldest line",
    (aggregation) => {
      const caches = banked(aggregation, ["0xf"]);
      fillWith(caches, "A4 A3 A2 A1");
      const before = caches.events().migrations;
      expect(byBank(caches, 2)).toEqual(["A3 A4", "A1 A2"]);
      fillWith(caches, "A1");
      expect([byBank(caches, 2), caches.events().migrations - before]).toEqual([
        ["A1 A4", "A2 A3"],
        2,
      ]);
    },
  );

  it("in a cascade has the hits of one LRU stack for each core", () => {
    fc.assert(
      fc.property(loads(3, 9), (accesses) => {
        const caches = banked("cascade", ["0xcc3", "0x4", "0x338"]);
        const models = [6, 1, 5].map((ways) => lruModel(1, ways));
        expect(accesses.map((each) => caches.load(...each))).toEqual(
          accesses.map((each) => models[each[0]](...each)),
        );
      }),
    );
  });

  it.each(["two-level", "parallel", "address-hash"])(
    "with %s keeps a core in its ways, and fills them all",
    (aggregation) => {
      const caches = banked(aggregation, ["0xf3", "0x0c"]);
      for (let line = 0; line < 200; line++) caches.load(0, line);
      const ways = caches.content().map(({ slot }) => caches.llc.organisation.wayOf(slot));
      expect([ways.sort(), caches.events().migrations > 0]).toEqual([
        [0, 1, 4, 5, 6, 7],
        aggregation === "two-level",
      ]);
    },
  );

  it("takes 10 cycles for a core's own bank, and 70 for one that is 7 hops away", () => {
    const cycles = [0, 1, 7].map((bank) => {
      const caches = banked("parallel", Array(8).fill(`0x${(1 << bank).toString(16)}`), 16);
      return cyclesOf(caches, [
        [0, 1],
        [0, 1],
      ])[1];
    });
    expect(cycles).toEqual([10, 19, 70]);
  });
});
