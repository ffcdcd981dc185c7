import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { extrapolatedGain } from "../../controllers/policies/marginal/shadow-partition.js";
import { traded } from "../../controllers/policies/marginal/trading.js";
import {
  lentLimits,
  pooledLimits,
  release,
} from "../../controllers/policies/partly-shared/sharing.js";
import { Random } from "../../hw/tables/random.js";
import { Controller } from "../../src/loop/controller.js";
import { buildCaches } from "../support/caches.js";
import { prepare } from "../support/controller.js";
import { NO_PRIVATE_CACHES, sum, times } from "../support/machine.js";

const four = (item) => fc.array(item, { minLength: 4, maxLength: 4 });

describe("a trade of lines", () => {
  const margins = { gain: [10, 11, 9, 2], loss: [2, 3, 2, 3] };

  it.each([
    [1, [1, 4, 2, 3]],
    [4, [1, 4, 3, 2]],
  ])("with up to %i pairs gives %j", (pairs, expected) => {
    expect(traded(margins, [2, 3, 2, 3], { least: 0, most: 16, pairs })).toEqual(expected);
  });

  it("keeps the sum and the bounds, moves a core by one at most, and needs a gain above a loss", () => {
    const quotas = four(fc.integer({ min: 1, max: 4 }));
    fc.assert(
      fc.property(
        four(fc.nat(3)),
        four(fc.nat(3)),
        quotas,
        fc.constantFrom(1, 4),
        (gain, loss, before, pairs) => {
          const after = traded({ gain, loss }, before, { least: 1, most: 4, pairs });
          const those = (step) =>
            [...after.keys()].filter((core) => after[core] - before[core] === step);
          expect([sum(after), those(0).length + 2 * those(1).length]).toEqual([sum(before), 4]);
          expect([
            Math.min(...after) >= 1,
            Math.max(...after) <= 4,
            those(1).length <= pairs,
          ]).toEqual([true, true, true]);
          expect(
            those(1).filter((core) => those(-1).every((donor) => gain[core] <= loss[donor])),
          ).toEqual([]);
        },
      ),
    );
  });

  it("extrapolates a gain from the two oldest lines", () => {
    expect([30, 10].map((loss) => extrapolatedGain({ loss, nextLoss: 40 }))).toEqual([20, -20]);
  });
});

/** Four cores in turn on 64 sets of 16 ways, the last three streaming. */
async function inTurn(name, next) {
  const { policy, setup } = await prepare(name, 4, { ...NO_PRIVATE_CACHES, "llc.size": "64KiB" });
  const caches = buildCaches(setup.machine, ["shadow-tag-monitor"]);
  const controller = new Controller(policy, setup);
  const obey = ({ commands }) => commands.map((command) => caches.apply(command));
  obey(controller.initial);
  for (let i = 0; i < 80_000; i++) {
    const isHit = caches.load(i % 4, i % 4 === 0 ? next(i / 4) : Math.floor(i / 4));
    if (!isHit && caches.llc.misses % 2000 === 0)
      obey(controller.decide({ epoch: 0, cores: times(4, caches.read) }));
  }
  return {
    misses: caches.counts(0).llc.misses,
    limits: caches.llc.allocations.map(({ ways }) => ways),
  };
}

describe("shadow-partition beside three streams", () => {
  it("takes a core that picks from 10 lines a set from about 13,200 misses to 7,400", async () => {
    const uniform = (random) => () => random.below(640);
    const [plain, own] = [
      await inTurn("lru", uniform(new Random(1))),
      await inTurn("shadow-partition", uniform(new Random(1))),
    ];
    expect([plain.misses / 13_200, own.misses / 7400]).toEqual([
      expect.closeTo(1, 1),
      expect.closeTo(1, 1),
    ]);
    expect(own.limits).toEqual([16, 1, 1, 6]);
  });

  it("stalls on a loop that is more than one line a set too large", async () => {
    expect(await inTurn("shadow-partition", (i) => i % 640)).toEqual({
      misses: 20_000,
      limits: [6, 6, 6, 6],
    });
  });
});

it("adaptive-nuca starts at a slice each, and leaves a core two lines", async () => {
  const { policy, setup } = await prepare("adaptive-nuca", 4);
  const controller = new Controller(policy, setup);
  const cores = [9, 0, 0, 0].map((gain) => ({
    "shadow-tag-monitor": { gain, loss: 0, nextLoss: 0 },
  }));
  const last = times(9, (epoch) => controller.decide({ epoch, cores })).at(-1);
  expect([controller.initial.commands[0].ways, last.commands[0].ways]).toEqual([
    [4, 4, 4, 4],
    [10, 2, 2, 2],
  ]);
});

it("adaptive-block-pinning trades in each set by itself", async () => {
  const { policy, setup } = await prepare("adaptive-block-pinning", 2, { "llc.size": "3KiB" });
  const cores = [
    [5, 0, 1],
    [0, 5, 1],
  ].map((gain) => ({ "set-margins": { gain, loss: [1, 1, 1] } }));
  expect(new Controller(policy, setup).decide({ epoch: 0, cores }).commands).toEqual([
    {
      type: "set-quotas",
      ways: [
        [8, 6, 7],
        [6, 8, 7],
      ],
    },
  ]);
});

it("marginal-gain-partition gives a way's hits to its lines, and may leave a core none", async () => {
  const { policy, setup } = await prepare("marginal-gain-partition", 2, {
    llc: { size: "512B", ways: 2 },
  });
  const cores = [
    [40, 8],
    [7, 0],
  ].map((hits) => ({ "marginal-gain-counters": { hits } }));
  expect(new Controller(policy, setup).decide({ epoch: 0, cores }).commands[0].lines).toEqual([
    8, 0,
  ]);
});

describe("sharing the ways that few sets use", () => {
  const second = [32, 32, 30, 20, 3, 2, 0, 0];
  const released = (first) =>
    release({ used: [first, second], hits: [first, second] }, [4, 4], 4.8);

  it("has the worked reserves and limits", () => {
    const worked = released([32, 20, 4, 1, 0, 0, 0, 0]);
    expect([worked.reserved, pooledLimits(worked), lentLimits(worked)]).toEqual([
      [2, 4],
      [4, 6],
      [4, 5],
    ]);
    expect(released([32, 0, 0, 9, 0, 0, 0, 0]).reserved).toEqual([4, 4]);
  });

  it("pools more as the threshold rises, from nothing to all, and lends no more than it pools", () => {
    const rows = four(fc.array(fc.nat(8), { minLength: 8, maxLength: 8 }));
    fc.assert(
      fc.property(rows, rows, fc.nat(9), (hits, used, threshold) => {
        const ways = [1, 4, 2, 1];
        const at = (sets) => release({ hits, used }, ways, sets);
        const [own, pooled, lent] = [
          at(threshold),
          pooledLimits(at(threshold)),
          lentLimits(at(threshold)),
        ];
        expect(sum(at(threshold + 1).reserved)).toBeLessThanOrEqual(sum(own.reserved));
        for (const core of ways.keys()) {
          const rising = [own.reserved[core], ways[core], lent[core], pooled[core], 8];
          expect(rising).toEqual(rising.toSorted((a, b) => a - b));
        }
        expect([pooledLimits(at(0)), pooledLimits(at(9))]).toEqual([ways, [8, 8, 8, 8]]);
      }),
    );
  });

  it("releases a way that at most 4 of 32 sets use", async () => {
    const { policy, setup } = await prepare("share-all", 2);
    const cores = [4, 5].map((sets) => ({
      umon: { hits: Array(16).fill(0), misses: 0 },
      "set-usage-monitor": { used: Array(16).fill(sets) },
    }));
    expect(new Controller(policy, setup).decide({ epoch: 0, cores }).commands).toEqual([
      { type: "way-limits", ways: [8, 16], reserved: [0, 8] },
    ]);
  });
});
