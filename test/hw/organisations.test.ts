// What holds of the LLC however it is organised.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { judgeCommand } from "../../hw/commands/legality.js";
import { maskOfWays } from "../../hw/contract/masks.js";
import { enforcers, takesWays } from "../../hw/enforcement/catalogue.js";
import { buildCaches, buildLlc, loads, lruModel } from "../support/caches.js";
import { machineWith, sum, times } from "../support/machine.js";

const [CORES, SETS, WAYS] = [3, 4, 8];
const perCore = (item) => fc.array(item, { minLength: CORES, maxLength: CORES });
const splitOf = (total) =>
  fc.tuple(fc.nat(total), fc.nat(total)).map((cuts) => {
    const [low, high] = cuts.toSorted((a, b) => a - b);
    return [low, high - low, total - high];
  });
const position = fc.integer({ min: 1, max: WAYS });
const chance = fc.constantFrom(0, 0.5, 1);
const ranks = fc.array(fc.nat(3), { minLength: 12, maxLength: 12 });

const COMMANDS = {
  "insertion-points": fc.record({ positions: perCore(position), promotions: perCore(chance) }),
  "way-limits": fc.record({ ways: perCore(position), reserved: splitOf(3) }),
  "way-masks": fc.record({
    masks: perCore(fc.uniqueArray(fc.nat(WAYS - 1), { minLength: 1 }).map(maskOfWays)),
  }),
  "set-quotas": fc
    .array(splitOf(WAYS - 1), { minLength: SETS, maxLength: SETS })
    .map((bySet) => ({ ways: times(CORES, (core) => bySet.map((own) => own[core])) })),
  "line-targets": fc.record({
    lines: splitOf(SETS * WAYS - 2),
    shadows: perCore(fc.record({ share: chance, lines: fc.nat(2) })),
  }),
  "eviction-probabilities": splitOf(4).map((own) => ({ probabilities: own.map((n) => n / 4) })),
  "line-ranks": fc.record({ fresh: perCore(ranks), reused: perCore(ranks) }),
  "set-ranges": fc.record({
    sets: fc.nat(SETS).chain(splitOf),
    shared: fc.constantFrom(0, 0, 1, 2),
    gate: fc.boolean(),
  }),
};

const VARIANTS = [
  ...Object.keys(enforcers)
    .filter((id) => !takesWays(id) && !enforcers[id].isBound)
    .map((id) => [id, {}]),
  ...["drrip", "ship", "mockingjay", "rdm-sc", "freq-lru", "feedback-bypass"].map((rule) => [
    "soft-quota-lru",
    { "llc.replacement": rule },
  ]),
  [undefined, { "llc.array": "zcache" }],
  [undefined, { "sleep.mode": "decay", "sleep.decayTicks": 6 }],
  ["shared-slices", { "sleep.mode": "decay", "sleep.decayTicks": 6 }],
  ["vantage", { "llc.array": "zcache" }],
  ["vantage", { "sleep.mode": "drowsy-decoupled" }],
  ["sbp-hybrid", { "setRanges.flush": "changed" }],
  ["pinning", { "pinning.atQuota": "pop" }],
  ...["flush", "reinsert"].map((way) => ["set-partition", { "setRanges.stranded": way }]),
  ...["cascade", "parallel", "address-hash"].map((way) => [
    "bank-masks",
    { "banks.aggregation": way },
  ]),
];

const access = fc.record({ core: fc.nat(CORES - 1), line: fc.nat(24), isStore: fc.boolean() });

function stepsFor(enforcement) {
  const [type] = enforcers[enforcement]?.commands ?? [];
  const command = COMMANDS[type]?.map((fields) => ({ command: { type, ...fields } }));
  const step = fc.oneof(
    { weight: 20, arbitrary: access },
    { weight: 1, arbitrary: command ?? access },
  );
  return fc.array(step, { maxLength: 300, size: "max" });
}

/** Undefined where the scheme refuses these settings. */
function build(enforcement, settings) {
  const small = { l1i: "none", l2: "none", llc: { size: SETS * WAYS * 64, ways: WAYS } };
  const resizable = enforcement === "set-partition" ? ["llc"] : [];
  try {
    return machineWith({ ...small, ...settings }, CORES, enforcement, resizable);
  } catch (error) {
    expect(error.message).toMatch(
      /Set llc\.inclusion=non-inclusive|--set addressSpaces=0|an exclusive LLC keeps none/,
    );
  }
}

function* afterEachStep(machine, steps) {
  const caches = buildCaches(machine);
  for (const [i, { command, core, line, isStore }] of steps.entries()) {
    const legal = command && judgeCommand(command, machine).command;
    if (legal) caches.apply(legal, i * 50 * machine.core.width);
    if (!command) caches[isStore ? "store" : "load"](core, line, i * 50);
    yield [caches, command ? {} : { core, line, isStore }];
  }
}

describe.each(VARIANTS)("an LLC under %s with %o", (enforcement, settings) => {
  const spaces = fc.constantFrom([0], [1, 1, 0]);

  it("keeps one copy of a line, counts it for its owner, finds it, and loses no write", () => {
    fc.assert(
      fc.property(stepsFor(enforcement), spaces, (steps, addressSpaces) => {
        const machine = build(enforcement, { ...settings, l1d: "none", addressSpaces });
        const keyOf = ({ core, line }) => `${addressSpaces[core] ? "both" : core}:${line}`;
        let [dirty, written, last] = [new Set(), 0, undefined];
        for (const [caches, step] of machine ? afterEachStep(machine, steps) : []) {
          const content = caches.content();
          const keys = content.map(keyOf);
          const twice = content.filter(
            (_, i) => keys.indexOf(keys[i]) !== keys.lastIndexOf(keys[i]),
          );
          const wrong = twice.filter(({ isDirty }) => isDirty || enforcement !== "sbp-hybrid");
          const held = times(CORES, (core) => content.filter((each) => each.core === core).length);
          const now = new Set(content.filter(({ isDirty }) => isDirty).map(keyOf));
          const owed = new Set([...dirty, ...(step.isStore ? [keyOf(step)] : [])]);
          const writes = sum(times(CORES, (core) => caches.counts(core).memory.writes));
          const gone = [...owed].filter((key) => !now.has(key)).length;
          // A line that decays while dirty can be written again in the same step.
          const extra = writes - written - gone;
          const isSound = extra === 0 || (extra === 1 && machine.sleep.mode === "decay");
          if (wrong.length > 0 || !isSound || `${held}` !== `${caches.llc.lines}`) return false;
          [dirty, written, last] = [now, writes, caches];
        }
        for (const { core, line } of last?.content() ?? []) {
          const [tag, high] = last.lineOf(BigInt(line * 64));
          expect(last.llc.organisation.find(core, tag, high)).toBeGreaterThanOrEqual(0);
        }
        return true;
      }),
      { numRuns: 25 },
    );
  });

  it("stays inclusive or exclusive of the caches above, or says that it cannot", () => {
    const inclusion = fc.constantFrom("inclusive", "exclusive");
    fc.assert(
      fc.property(stepsFor(enforcement), spaces, inclusion, (steps, addressSpaces, inclusion) => {
        const l1d = { size: 256, ways: 2 };
        const machine = build(enforcement, {
          ...settings,
          l1d,
          "llc.inclusion": inclusion,
          addressSpaces,
        });
        const core = inclusion === "inclusive" ? 1 : 2;
        for (const [caches] of machine ? afterEachStep(machine, steps) : []) {
          const above = [...caches.cores[core].l1d.array.tags].filter((tag) => tag !== 0);
          const below = above.filter((tag) => caches.holds(core, Math.floor(tag / 64)));
          if (below.length !== (inclusion === "inclusive" ? above.length : 0)) return false;
        }
        return true;
      }),
      { numRuns: 10 },
    );
  });
});

describe("cores in one address space", () => {
  it("hit on each other's lines, as one program would", () => {
    fc.assert(
      fc.property(loads(3, 30), (accesses) => {
        const caches = buildLlc({
          sets: 4,
          ways: 3,
          cores: 3,
          settings: { addressSpaces: [7, 0, 7] },
        });
        const model = lruModel(4, 3);
        expect(accesses.map((each) => caches.load(...each))).toEqual(
          accesses.map(([core, line]) => model(core % 2, line)),
        );
      }),
    );
  });

  it("are one stream to the monitors of the whole chip, and each alone to its own shadow tags", () => {
    const monitors = ["umon", "plru-way-counters"];
    const caches = buildLlc({ ways: 2, cores: 2, settings: { addressSpaces: 1 }, monitors });
    caches.load(0, 5);
    caches.load(1, 5);
    expect(caches.read(1)).toEqual({
      umon: { hits: [0, 0], misses: 1 },
      "plru-way-counters": { hits: [1, 0], misses: 1 },
    });
  });
});

it.each([
  [
    "vantage",
    { type: "line-targets", lines: [20, 13] },
    /targets add up to 33 lines, but the LLC has 32/,
  ],
  ["vantage", { type: "line-targets", lines: [2, 1.5] }, /target of core 1 is 1.5/],
  [
    "vantage",
    { type: "line-targets", lines: [2, 2], shadows: [{ share: 1, lines: 3 }, {}] },
    /lines of core 0 is 3/,
  ],
  [
    "vantage",
    { type: "line-targets", lines: [2, 2], gate: true },
    /line targets leave no way to gate/,
  ],
  ["vantage", { type: "way-quotas", ways: [4, 4] }, /vantage cannot take way-quotas/],
  [
    "eviction-lottery",
    { type: "eviction-probabilities", probabilities: [0.5, 0.4] },
    /add up to 0.9/,
  ],
  [
    "eviction-lottery",
    { type: "eviction-probabilities", probabilities: [1, Number.NaN] },
    /core 1 is NaN/,
  ],
  [
    "soft-quota-lru",
    { type: "way-limits", ways: [8, 8], reserved: [5, 4] },
    /reserves add up to 9/,
  ],
  ["soft-quota-lru", { type: "way-limits", ways: [0, 8] }, /limit of core 0 is 0/],
  ["set-partition", { type: "set-ranges", sets: [3, 2] }, /ranges add up to 5 sets/],
  ["set-partition", { type: "set-ranges", sets: [1, 1], shared: 1 }, /no shared range/],
  ["set-partition", { type: "set-ranges", sets: [1, 1], gate: true }, /no power gates/],
  [
    "pinning",
    {
      type: "set-quotas",
      ways: [
        [4, 4, 4, 4],
        [3, 3, 3],
      ],
    },
    /core 1 needs a list of 4/,
  ],
  [
    "pinning",
    {
      type: "set-quotas",
      ways: [
        [4, 4, 4, 4],
        [3, 3, 2, 3],
      ],
    },
    /set 2 add up to 6/,
  ],
])("%s refuses %j", (enforcement, command, reason) => {
  const machine = machineWith({ llc: { size: 2048, ways: 8 } }, 2, enforcement);
  expect(judgeCommand(command, machine).illegal).toMatch(reason);
});
