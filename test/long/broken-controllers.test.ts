import { map } from "rxjs";
import { describe, expect, it } from "vitest";
import { allocating, definePolicy, evenSplit, repartitioning } from "waykeeper";
import { assertStable, check } from "waykeeper/testing";
import { sum } from "../support/machine.js";

/** A controller of the shared LLC's size, which starts with all 16 ways. */
function resizer(allocate, more = {}) {
  return definePolicy({
    id: "broken",
    summary: "",
    hardware: { resizable: ["llc"] },
    statechart: () =>
      allocating({
        initial: 16,
        allocate,
        commands: (ways) => [{ type: "resize", level: "llc", ways }],
      }),
    ...more,
  });
}

const missesIn = ({ cores }) => sum(cores.map(({ llc }) => llc.misses));
const mpkiIn = (sample) =>
  (1000 * missesIn(sample)) / sum(sample.cores.map((core) => core.instructions));

async function failure(policy, property, options = {}) {
  const { properties } = await check(policy, { property, ...options });
  expect(properties).toMatchObject([{ name: property, holds: false, exhaustive: false }]);
  return properties[0].counterexample;
}

async function expectToHold(policy, property, options = {}) {
  const { properties } = await check(policy, { property, runs: 8, ...options });
  expect(properties).toMatchObject([{ name: property, holds: true, runs: 8 }]);
}

describe("legal catches a controller that", () => {
  it.each([
    [
      "divides by a count that can be zero",
      resizer((sample) => Math.min(16, 1 + Math.floor(mpkiIn(sample)))),
      /^gave an illegal command in epoch 0, .*ways is NaN/,
      /faults zero(:instructions)?@0$/,
    ],
    [
      "trusts a count to be small",
      resizer((sample) => 1 + Math.floor(missesIn(sample) / 1e12)),
      /^gave an illegal command in epoch 0, .*must be a whole number from 1 to 16/,
      /faults huge(:llc)?@0$/,
    ],
    [
      "takes a monitor's reading for granted",
      resizer(({ cores }) => cores[0].umon.hits.length),
      /^threw in epoch 0: Cannot read properties of undefined/,
      /faults missing(:monitors)?@0$/,
    ],
    [
      "expects its last change to show in a counter",
      resizer(({ active: { llc }, cores: [{ occupancy }] }) => {
        const lines = occupancy?.lines < 1e9 ? occupancy.lines : 0;
        if (lines > 1.1 * llc.sets * llc.ways) throw new Error("more lines than room");
        return llc.ways === 16 ? 2 : 16;
      }),
      /^threw in epoch \d+: more lines than room \(at .*controllers.test.ts:\d+\)$/,
      /faults stuck(:monitors)?@/,
    ],
    [
      "lets a NaN into its signal, though its commands stay legal",
      resizer(() => 16, {
        signals: () => map((sample) => ({ ...sample, ratio: missesIn(sample) / missesIn(sample) })),
      }),
      /^has NaN in epoch \d+, at signal.ratio$/,
      /^[^,]+$/,
    ],
  ])("%s", async (_, policy, summary, smallest) => {
    expect(await failure(policy, "legal")).toMatchObject({
      summary: expect.stringMatching(summary),
      case: expect.stringMatching(smallest),
    });
  });

  it("cannot even start, and so does every other property", async () => {
    const statechart = () =>
      allocating({ initial: 0, allocate: () => 0, commands: () => [{ type: "reboot" }] });
    const { properties } = await check(definePolicy({ id: "broken", summary: "", statechart }));
    expect(properties).toHaveLength(6);
    for (const { counterexample } of properties) {
      expect(counterexample.summary).toMatch(/^gave an illegal command before the first epoch/);
    }
  });
});

describe("deterministic catches a controller that", () => {
  it("draws unseeded random numbers", async () => {
    const { summary, rows } = await failure(
      resizer(() => 1 + Math.floor(16 * Math.random())),
      "deterministic",
    );
    expect(summary).toMatch(/^decides otherwise in epoch \d+/);
    expect(rows[0].commands).not.toBe(rows[1].commands);
  });

  it("keeps its state outside its statechart", async () => {
    let calls = 0;
    const { summary } = await failure(
      resizer(() => 1 + (calls++ % 16)),
      "deterministic",
    );
    expect(summary).toMatch(/^decides otherwise in epoch 0/);
  });
});

describe("settles catches a controller that", () => {
  it("goes round three sizes, and gives the period and the swing", async () => {
    expect(
      await failure(
        resizer((_, ways) => (ways > 14 ? ways - 1 : 16)),
        "settles",
      ),
    ).toMatchObject({
      summary: "cycles between 14 and 16 ways, period 3",
      period: 3,
      swing: [{ part: "LLC", unit: "ways", least: 14, most: 16 }],
      case: "cliff",
    });
  });

  it("is too slow, unless it is given more time", async () => {
    const slow = resizer(({ epoch }) => Math.max(8, 16 - Math.floor(epoch / 25)));
    const found = await failure(slow, "settles");
    expect(found.summary).toBe(
      "still moves between 8 and 11 ways after 150 epochs, and rests from epoch 201",
    );
    expect(found.period).toBeUndefined();
    await expectToHold(slow, "settles", { set: { "check.epochs": 210 } });
  });

  it("wanders", async () => {
    const wanderer = resizer(({ epoch }) => 1 + Math.floor(16 * ((epoch * Math.SQRT2) % 1) ** 2));
    expect((await failure(wanderer, "settles")).summary).toMatch(/^keeps moving .* with no period/);
  });

  it("only shifts its masks", async () => {
    const statechart = ({ machine }) =>
      allocating({
        initial: false,
        allocate: (_, isHigh) => !isHigh,
        commands: (isHigh) => [
          { type: "way-masks", masks: Array(machine.cores).fill(isHigh ? "0xf0" : "0x0f") },
        ],
      });
    const policy = definePolicy({
      id: "broken",
      summary: "",
      hardware: { enforcement: "way-mask" },
      statechart,
    });
    expect(await failure(policy, "settles")).toMatchObject({ period: 2, swing: [] });
  });
});

it("recovers catches a controller that decides once, and it passes once it goes on deciding", async () => {
  const needed = ({ cores }) => (cores.some(({ umon }) => sum(umon.hits) > 0) ? 16 : 1);
  const hasty = resizer((sample, ways) => (sample.epoch === 0 ? needed(sample) : ways));
  // IPC is 1 / 3.36 with every access missing, and 1 / 1.36 with none.
  expect((await failure(hasty, "recovers")).summary).toMatch(
    /^has 40.5% of the speed .* 1 way, against 16 ways$/,
  );
  await expectToHold(resizer(needed), "recovers");
  await expectToHold(hasty, "recovers", { set: { "check.loss": 1 } });
});

it("noise catches a controller that follows a count's last digit, though it settles", async () => {
  const jumpy = resizer(({ cores }) => 15 + (cores[0].llc.accesses % 2));
  const { summary } = await failure(jumpy, "noise");
  expect(summary).toMatch(
    /^moves between 15 and 16 ways, in \d+ of 150 epochs under noise, and in 0 without$/,
  );
  await expectToHold(jumpy, "noise", { set: { "check.changes": 1 } });
});

it("delay catches a controller that corrects the same error twice, though it settles", async () => {
  const eager = resizer(({ active }, ways) =>
    Math.min(16, Math.max(1, ways + 12 - active.llc.ways)),
  );
  await expectToHold(eager, "settles");
  // x(n + 1) = x(n) - x(n - 1) has a period of 6.
  expect(await failure(eager, "delay")).toMatchObject({
    summary: "cycles between 8 and 16 ways, period 6; it settles without the delay",
  });
});

describe("no-starvation", () => {
  const winnerTakesAll = (promises) =>
    definePolicy({
      id: "broken",
      summary: "",
      hardware: { enforcement: "way-mask" },
      promises,
      statechart: ({ machine }) =>
        repartitioning(machine, ({ cores }) => {
          const winner = cores.findIndex(({ llc }) => llc.misses > 0);
          if (winner < 0) return evenSplit(machine.llc.ways, cores.length);
          return cores.map((_, i) => (i === winner ? machine.llc.ways - cores.length + 1 : 1));
        }),
    });

  it("catches a controller that promises two ways and leaves one", async () => {
    const { summary } = await failure(winnerTakesAll({ minWays: 2 }), "no-starvation");
    expect(summary).toMatch(/^keeps core \d below the minimum of 2 ways for \d+ epochs/);
    await expectToHold(winnerTakesAll({ minWays: 1 }), "no-starvation");
  });

  it("is left out without a promise, unless the user sets a minimum", async () => {
    expect(await check(winnerTakesAll(), { property: "no-starvation" })).toMatchObject({
      properties: [],
      skipped: [{ name: "no-starvation", reason: expect.stringMatching(/promises no minimum/) }],
    });
    await expect(assertStable(winnerTakesAll(), { property: "no-starvation" })).rejects.toThrow(
      /does not apply/,
    );
    await failure(winnerTakesAll(), "no-starvation", { set: { "check.minWays": 2 } });
  });
});

describe("budget catches a controller that", () => {
  it("is slower than it promises", async () => {
    const { summary } = await failure(
      resizer(() => 1, { promises: { slowdown: 0.05 } }),
      "budget",
    );
    expect(summary).toBe("is 59.5% slower than lru, where the bound is 5%");
    await expectToHold(
      resizer(() => 16, { promises: { slowdown: 0 } }),
      "budget",
    );
  });

  it.each([
    ["reference", /^draws .* W, where lru draws .* W$/],
    [1, /^draws .* W, where the bound is 1.000 W$/],
  ])("draws more than %s", async (watts, summary) => {
    const statechart = () =>
      allocating({
        initial: 2600,
        allocate: () => 2600,
        commands: (mhz) => [{ type: "frequency", mhz }],
      });
    const policy = definePolicy({ id: "broken", summary: "", statechart, promises: { watts } });
    expect((await failure(policy, "budget")).summary).toMatch(summary);
  });
});

it("assertStable forgives what a policy declares, unless that property is named", async () => {
  const flip = (_, ways) => 31 - ways;
  const breaks = { settles: "It flips.", delay: "It flips." };
  await expect(assertStable(resizer(flip), { runs: 2 })).rejects.toThrow(
    /broken breaks settles: it cycles between 15 and 16 ways, period 2 \(cliff; seed 1\)\nbroken breaks delay/,
  );
  await expect(
    assertStable(resizer(flip, { promises: { breaks } }), { runs: 2 }),
  ).resolves.toBeUndefined();
  await expect(
    assertStable(resizer(flip, { promises: { breaks } }), { property: "settles" }),
  ).rejects.toThrow(/breaks settles/);
});
