import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { resizeFilter } from "../../controllers/policies/way-adaptive/resize-filter.js";
import { drive, prepare } from "../support/controller.js";
import { sum, times } from "../support/machine.js";

const WIDE = { "llc.ways": 32 };
const counted = (lru, mru) => ({ "locality-d": { llc: { lru, mru } } });
const ASKS = { i: counted(1, 1), k: counted(1, 100), d: counted(0, 1) };
const llcWays = (steps) => steps.map(({ active }) => active.llc.ways);
const shares = (steps) => steps.map(({ cores }) => cores.map(({ ways }) => ways));

/** The n-bit machine on its own, as its states say: the commands as letters, and each state. */
function filter(options, start: number, requests: string) {
  const { states } = resizeFilter(0, options);
  let state = Object.keys(states)[start];
  const steps = [...requests].map((request) => {
    const guard = { i: "aboveT2", d: "belowT1" }[request];
    const step = states[state].on.epoch.find((each) => each.guard.type === guard);
    state = step?.target ?? state;
    return [
      { wakeWay: "I", gateWay: "D" }[step?.actions[0]?.type] ?? "K",
      Number.parseInt(state.slice(1), 2),
    ];
  });
  return {
    commands: steps.map(([command]) => command).join(""),
    states: steps.map(([, count]) => count),
  };
}

describe("the n-bit machine", () => {
  const KEEP = "K000 K001 K010 K011 K100 K101 K110 K111";
  const DEC = "K001 K010 K011 K100 K101 K110 D111 D111";
  it.each([
    [true, "i", "I000 I000 K001 K010 K011 K100 K101 K110"],
    [true, "k", KEEP],
    [true, "d", DEC],
    [false, "i", "I000 I000 I000 I000 I000 I000 I000 I000"],
    [false, "k", KEEP],
    [false, "d", DEC],
  ])(
    "has, in the running policy, Kotera's column for symmetric=%s and %s",
    async (symmetric, request, column) => {
      const policy = await prepare(`way-adaptable:symmetric=${symmetric}`, 1, WIDE);
      const cells = times(8, (start) => {
        // First some ways go, so that one can come back, and the machine returns to 0.
        const requests = `${"d".repeat(20)}${"i".repeat(7)}${"d".repeat(start)}${request}`;
        const steps = drive(policy, requests.length, (_, epoch) => ({
          cores: [ASKS[requests[epoch]]],
        }));
        const [before, after] = llcWays(steps.slice(-2));
        return "DKI"[after - before + 1] + steps.at(-1).state.slice(1);
      });
      expect(cells.join(" ")).toBe(column);
    },
  );

  it.each([
    [0, "dddddddd", "KKKKKKDD7", "KKKKKKDD7"],
    [0, "dddkkkdddd", "KKKKKKKKKD7", "KKKKKKKKKD7"],
    [0, "ddddddidd", "KKKKKKKKD7", "KKKKKKIKK2"],
    [7, "iiiiiiii", "KKKKKKII0", "IIIIIIII0"],
    [0, "didi", "KIKI0", "KIKI0"],
    [3, "didi", "KKKK3", "KIKI0"],
    [6, "didi", "DKDK6", "DIKI0"],
  ])("from %i answers %s", (start, requests, ...expected) => {
    const answers = [true, false].map((symmetric) =>
      filter({ bits: 3, symmetric }, start, requests),
    );
    expect(answers.map(({ commands, states }) => commands + states.at(-1))).toEqual(expected);
  });

  const requests = fc.string({
    unit: fc.constantFrom("i", "k", "d", "d", "d"),
    maxLength: 80,
    size: "max",
  });

  it("acts only when asked, ignores keep, and needs a full count of requests to turn round", () => {
    fc.assert(
      fc.property(
        fc.integer({ min: 2, max: 4 }),
        fc.boolean(),
        requests,
        (bits, symmetric, asked) => {
          const { commands } = filter({ bits, symmetric }, 0, asked);
          const acts = (text) => text.replaceAll("K", "");
          expect(
            [...commands].every((each, i) => each === "K" || each.toLowerCase() === asked[i]),
          ).toBe(true);
          expect(acts(filter({ bits, symmetric }, 0, asked.replaceAll("k", "")).commands)).toBe(
            acts(commands),
          );
          for (const [turn, request] of [[/IK*D/g, "d"], ...(symmetric ? [[/DK*I/g, "i"]] : [])]) {
            for (const { index, 0: span } of commands.matchAll(turn)) {
              expect(
                asked.slice(index, index + span.length).split(request).length - 1,
              ).toBeGreaterThanOrEqual(2 ** bits - 1);
            }
          }
        },
      ),
    );
  });

  it("is, when asymmetric, never above the symmetric one, and shrinks only when that does", () => {
    fc.assert(
      fc.property(fc.nat(7), requests, (start, asked) => {
        const [even, eager] = [true, false].map((symmetric) =>
          filter({ bits: 3, symmetric }, start, asked),
        );
        for (let i = 0; i < asked.length; i++) {
          expect(eager.states[i]).toBeLessThanOrEqual(even.states[i]);
          if (eager.commands[i] === "D") expect(even.commands[i]).toBe("D");
          if (even.commands[i] === "I") expect(eager.commands[i]).toBe("I");
        }
      }),
    );
  });

  it("passes requests straight through with 0 or 1 bits", () => {
    fc.assert(
      fc.property(fc.nat(1), fc.boolean(), requests, (bits, symmetric, asked) => {
        expect(filter({ bits, symmetric }, 0, asked).commands).toBe(asked.toUpperCase());
      }),
    );
  });
});

describe("way-adaptable", () => {
  const onCurve = async (parameters, epochs, plant) => {
    const policy = await prepare(`way-adaptable:${parameters}`, 1, WIDE);
    return llcWays(
      drive(policy, epochs, ({ active }, epoch) => ({ cores: [plant(active.llc.ways, epoch)] })),
    );
  };
  const zipf = (s) => (ways) => counted(1, ways ** s);
  const cliff = (ways) => counted(1, ways <= 8 ? 10 : 1000);

  it.each([
    [3, 7, 24],
    [2, 3, 20],
    [0, 1, 18],
  ])(
    "with %i bits on D = 1/w², first shrinks in epoch %i, and rests on 14 ways from %i",
    async (bits, first, last) => {
      const ways = await onCurve(`bits=${bits}`, 60, zipf(2));
      expect([ways.indexOf(31), ways.indexOf(14), ways.at(-1)]).toEqual([first, last, 14]);
    },
  );

  it("reaches 2 ways in epoch 36 when D is 0, and from there 8 in six epochs on D = 1/w²", async () => {
    const ways = await onCurve("bits=3", 60, (active, epoch) =>
      epoch < 40 ? counted(0, 0) : zipf(2)(active),
    );
    expect([ways.indexOf(2), ways[40], ways.indexOf(8, 40) - 40, ways.at(-1)]).toEqual([
      36, 2, 6, 8,
    ]);
  });

  it.each([
    ["bits=3", "89999999"],
    ["symmetric=true", "88888889999999"],
    ["bits=0", "89"],
  ])(
    "with %s cycles for ever where the dead band falls between two sizes",
    async (parameters, period) => {
      expect((await onCurve(parameters, 120, cliff)).slice(40).join("")).toContain(
        period.repeat(4),
      );
    },
  );

  it("cycles on 2 and 3 ways when the exponent is 5", async () => {
    expect(new Set((await onCurve("bits=3", 100, zipf(5))).slice(60))).toEqual(new Set([2, 3]));
  });

  it("moves a way at a time, one way only, and settles in time on a gentle Zipf curve", async () => {
    const policy = await prepare("way-adaptable", 1, WIDE);
    fc.assert(
      fc.property(fc.double({ min: 0, max: 3.4, noNaN: true }), (s) => {
        const ways = llcWays(
          drive(policy, 45, ({ active }) => ({ cores: [zipf(s)(active.llc.ways)] })),
        );
        expect(
          ways.slice(1).every((count, i) => [0, 1].includes(ways[i] - count) && count >= 2),
        ).toBe(true);
        expect(new Set(ways.slice(6 + 30)).size).toBe(1);
      }),
      { numRuns: 30 },
    );
  });

  it("sums the cores' counts for the LLC, and gives each private cache a machine of its own", async () => {
    const shared = await prepare("way-adaptable:bits=0", 2);
    expect(llcWays(drive(shared, 1, () => ({ cores: [counted(1, 1), counted(0, 999)] })))).toEqual([
      16, 15,
    ]);
    const own = await prepare("way-adaptable:level=l1d,bits=1", 3);
    const cores = [{ lru: 0, mru: 9 }, { lru: 1, mru: 9 }, undefined].map((l1d) => ({
      "locality-d": { l1d },
    }));
    expect(drive(own, 1, () => ({ cores }))[1]).toMatchObject({
      state: "l1d_0.s1 l1d_1.s0 l1d_2.s0",
      commands: [{ type: "resize", level: "l1d", core: 0, ways: 7 }],
    });
  });

  it.each([
    ["level=l2", { l2: "none" }, "has no l2"],
    ["level=l1d", { "l1d.ways": 1 }, "Raise l1d.ways"],
    ["t1=0.5", {}, "must be below policy.t2"],
  ])("refuses %s on %j", async (parameters, set, reason) => {
    await expect(prepare(`way-adaptable:${parameters}`, 1, set)).rejects.toThrow(reason);
  });
});

const zipfCores = (exponents) => (setting) => ({
  cores: setting.cores.map(({ ways }, core) => counted(1, ways ** exponents[core])),
});
const exponents = fc.array(fc.integer({ min: 1, max: 5 }), { minLength: 2, maxLength: 2 });

describe("way-alloc", () => {
  let policy = {};
  beforeAll(async () => {
    policy = await prepare("way-alloc", 2, WIDE);
  });

  it("gives the shallower curve 26 ways after ten epochs, and then alternates", () => {
    const first = shares(drive(policy, 14, zipfCores([1, 2]))).map(([ways]) => ways);
    expect(first.slice(9)).toEqual([25, 26, 27, 26, 27, 26]);
  });

  it("keeps the sum and the floor, moves one way at most, mirrors, and ends with a period of 1 or 2", () => {
    fc.assert(
      fc.property(exponents, (pair) => {
        const steps = shares(drive(policy, 34, zipfCores(pair)));
        for (const [i, ways] of steps.slice(1).entries()) {
          expect([sum(ways), Math.min(...ways) >= 2, Math.abs(ways[0] - steps[i][0]) <= 1]).toEqual(
            [32, true, true],
          );
        }
        expect(shares(drive(policy, 34, zipfCores(pair.toReversed())))).toEqual(
          steps.map((ways) => ways.toReversed()),
        );
        expect(steps.slice(30)).toEqual(steps.slice(28, -2));
      }),
      { numRuns: 15 },
    );
  });

  it.each([
    ["locality", [9, 7]],
    ["miss-rate", [7, 9]],
    ["accesses", [9, 7]],
  ])("compares %s", async (metric, expected) => {
    const cores = [
      { ...counted(5, 10), llc: { accesses: 100, misses: 20 } },
      { ...counted(0, 10), llc: { accesses: 20, misses: 10 } },
    ];
    expect(
      shares(drive(await prepare(`way-alloc:metric=${metric}`, 2), 1, () => ({ cores })))[1],
    ).toEqual(expected);
  });

  it("moves a way from the lowest to the highest of more cores, and says when they are too many", async () => {
    const cores = [2, 1, 4, 3].map((lru) => counted(lru, 10));
    expect(shares(drive(await prepare("way-alloc", 4), 3, () => ({ cores })))[3]).toEqual([
      3, 2, 7, 4,
    ]);
    await expect(prepare("way-alloc", 9)).rejects.toThrow("Set llc.ways to 18 or more");
  });
});

describe("way-alloc-power", () => {
  const stepsOf = async (parameters, epochs, plant) =>
    drive(await prepare(`way-alloc-power:${parameters}`, 2, WIDE), epochs, plant);

  it.each([
    [[3, 3], "t1=0.001,t2=0.005", [16, 16], [10, 10], 12],
    [[3, 4], "t1=0.001,t2=0.005", [21, 11], [10, 5], 17],
    [[3, 4], "t1=0.1,t2=0.5", [21, 11], [2, 2], 25],
    [[1, 2], "t1=0.1,t2=0.5", [23, 9], [10, 3], 19],
  ])(
    "on exponents %j with %s owns %j and has %j on from epoch %i",
    async (pair, parameters, owned, active, from) => {
      // Afterwards both ask for more alike, which wakes all that they own and trades nothing.
      const steps = await stepsOf(parameters, 80, (setting, epoch) =>
        epoch < 50 ? zipfCores(pair)(setting) : { cores: [ASKS.i, ASKS.i] },
      );
      const ways = shares(steps);
      expect([
        ways[50],
        ways.findIndex((each) => String(each) === String(active)),
        ways[80],
      ]).toEqual([active, from, owned]);
      expect(steps[50].state).toContain("allocation.frozen");
      expect(steps[50].active.llc.ways).toBe(sum(active));
    },
  );

  it("never settles on exponents 1 and 2 at the thresholds for performance", async () => {
    const ways = shares(await stepsOf("bits=3", 60, zipfCores([1, 2]))).slice(-4);
    expect(ways.map(String)).toEqual(["27,5", "26,6", "27,5", "26,6"]);
  });

  it("equals way-alloc when nothing is ever asked to go, and otherwise keeps its bounds", async () => {
    const [plain, never, usual] = await Promise.all(
      ["way-alloc", "way-alloc-power:t1=0", "way-alloc-power:bits=1"].map((name) =>
        prepare(name, 2, WIDE),
      ),
    );
    const noisy = fc.array(fc.tuple(fc.nat(9), fc.nat(9)), { minLength: 40, maxLength: 40 });
    fc.assert(
      fc.property(noisy, (hits) => {
        const plant = (_, epoch) => ({ cores: hits[epoch].map((lru) => counted(lru, 1500)) });
        expect(shares(drive(never, 40, plant))).toEqual(shares(drive(plain, 40, plant)));
        const steps = shares(drive(usual, 40, plant));
        for (const [i, ways] of steps.slice(1).entries()) {
          expect(ways.every((own, core) => own >= 2 && Math.abs(own - steps[i][core]) <= 2)).toBe(
            true,
          );
        }
      }),
      { numRuns: 20 },
    );
  });
});
