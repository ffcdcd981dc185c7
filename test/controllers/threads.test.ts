import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { imbalance, imbalanceTime } from "../../controllers/policies/threads/imbalance.js";
import { feedSlowest } from "../../controllers/policies/threads/min-exec-time.js";
import { transferRound } from "../../controllers/policies/threads/min-load-imb.js";
import { drive, prepare } from "../support/controller.js";
import { sum, times } from "../support/machine.js";

/** One whole iteration of a thread, which would take `curve` with 1, 2, … ways. */
function iteration(cycles, curve = [], ways) {
  const barriers = {
    passed: 1,
    computeCycles: cycles,
    waitCycles: 0,
    idleCycles: 0,
    instructionsLeft: 10,
  };
  const opacu = { bursts: curve.map((time) => time / 200), actual: cycles / 200, window: 128 };
  return { instructions: 10, cycles, ways, barriers, opacu };
}

/** After each epoch: the ways, or else the state. */
async function course(policy, threads, epochs, plant, ways = 16) {
  const set = { barriers: 10, "llc.ways": ways, "llc.size": 4096 * ways };
  const steps = drive(await prepare(policy, threads, set), epochs, ({ cores }, epoch) => ({
    cores: plant(
      cores.map((core) => core.ways),
      epoch,
    ),
  }));
  return steps
    .slice(1)
    .map(({ state, cores }) =>
      state === "shared" ? state : cores.map((core) => core.ways).join(),
    );
}

it("imbalance has the worked value, lies between 0 and 1, and has no scale", () => {
  expect([imbalanceTime([10, 8, 8, 6]), imbalance([10, 8, 8, 6])]).toEqual([
    2,
    expect.closeTo(0.2667, 4),
  ]);
  fc.assert(
    fc.property(fc.array(fc.nat(99), { minLength: 2 }), (all) => {
      expect(Math.abs(imbalance(all) - 0.5)).toBeLessThanOrEqual(0.5 + 1e-12);
      expect(imbalance(all.map((time) => 7 * time))).toBeCloseTo(imbalance(all), 9);
    }),
  );
});

describe("min-load-imb", () => {
  const steady = (all) => () => all.map((time) => iteration(time));

  it("has the worked steps", async () => {
    expect(await course("min-load-imb", 2, 1, steady([100, 95]))).toEqual(["shared"]);
    expect(await course("min-load-imb", 4, 1, steady([100, 90, 89, 70]))).toEqual(["5,4,4,3"]);
    expect(transferRound([100, 90, 89, 70], [5, 5, 5, 1], 0.025)).toEqual([6, 5, 4, 1]);
  });

  it("passes a way back and forth, and never shares again", async () => {
    const plant = ([first]) => steady({ 8: [104, 100], 9: [98, 103] }[first] ?? [120, 100])();
    expect(await course("min-load-imb", 2, 4, plant)).toEqual(["9,7", "8,8", "9,7", "8,8"]);
  });

  it("changes each share by at most one way, and leaves each thread one", () => {
    fc.assert(
      fc.property(
        fc.array(fc.tuple(fc.nat(200), fc.integer({ min: 1, max: 3 })), { minLength: 2 }),
        (threads) => {
          const [all, before] = [0, 1].map((part) => threads.map((thread) => thread[part]));
          const after = transferRound(all, before, 0.025);
          expect(sum(after)).toBe(sum(before));
          expect(after.filter((ways, i) => ways < 1 || Math.abs(ways - before[i]) > 1)).toEqual([]);
        },
      ),
    );
  });
});

describe("min-exec-time", () => {
  const CURVES = [
    [200, 160, 130, 110, 100, 100],
    [120, 115, 112, 110, 109, 109],
  ];

  it.each([
    [130, ["4,2", "4,2"]],
    [120, ["shared", "shared"]],
  ])("has the worked choice after an iteration of %i", async (longest, expected) => {
    const plant = (ways) =>
      CURVES.map((curve, i) => iteration(curve[ways[i] - 1] ?? longest - 5 * i, curve, ways[i]));
    expect(await course("min-exec-time", 2, 2, plant, 6)).toEqual(expected);
  });

  it("finds the shortest longest time on curves that never rise", () => {
    const curve = fc
      .array(fc.nat(99), { minLength: 7, maxLength: 7 })
      .map((all) => all.sort((a, b) => b - a));
    const splits = times(25, (i) => [i % 5, Math.floor(i / 5)]).filter(([a, b]) => a + b <= 4);
    fc.assert(
      fc.property(curve, curve, curve, (x, y, z) => {
        const best = Math.min(...splits.map(([a, b]) => Math.max(x[a], y[b], z[4 - a - b])));
        expect(feedSlowest([x, y, z]).time).toBe(best);
      }),
    );
  });
});

it.each([
  ["dynamic-min-load-imb", ["shared", "4,2", "3,3", "2,4"]],
  ["dynamic-min-exec-time", ["shared", "4,2", "1,5", "1,5"]],
])(
  "%s waits for the first iteration, and then takes from a thread that has arrived",
  async (policy, expected) => {
    const curves = [
      [200, 160, 130, 110, 100, 100],
      [120, 115, 112, 110, 109, 109],
    ];
    const plant = (ways, epoch) =>
      curves.map((curve, i) => {
        const core = iteration([140, 115][i], curve, ways[i]);
        const instructionsLeft = epoch > 1 && i === 0 ? 0 : 10;
        return {
          ...core,
          barriers: { ...core.barriers, passed: Number(epoch === 1), instructionsLeft },
        };
      });
    expect(await course(policy, 2, 4, plant, 6)).toEqual(expected);
  },
);
