import fc from "fast-check";
import { expect, it } from "vitest";
import { greedy, lookahead } from "../../controllers/allocators/auction.js";
import { bankShares } from "../../controllers/policies/banks/bank-shares.js";
import { Controller } from "../../src/loop/controller.js";
import { countsOf, prepare } from "../support/controller.js";
import { sum, times } from "../support/machine.js";

const curve = (missesAt) => times(129, missesAt);
const flatFrom = (knee) => curve((ways) => 100 * Math.max(0, knee - ways));

it.each([
  [[12, 4, 24, 16, 8, 8, 48, 8]],
  [[40, 24, 16, 16, 6, 10, 6, 10]],
  [[56, 8, 16, 16, 6, 10, 6, 10]],
  [[48, 8, 16, 24, 6, 10, 6, 10]],
  [[8, 16, 40, 16, 2, 14, 8, 24]],
  [[13, 3, 11, 5, 8, 16, 56, 16]],
])("finds the paper's assignment %j for curves that flatten there", (knees) => {
  expect(bankShares(knees.map(flatFrom), 8, greedy)).toEqual(knees);
});

it("gives flat curves two banks each", () => {
  expect(bankShares(Array(8).fill(flatFrom(0)), 8, greedy)).toEqual(Array(8).fill(16));
});

it("sees a cliff two banks away only with lookahead", () => {
  const curves = [
    curve((ways) => (ways < 24 ? 1000 : 0)),
    curve((ways) => Math.max(0, 72 - ways)),
    ...Array(6).fill(flatFrom(0)),
  ];
  expect(
    [greedy, lookahead].map((allocate) => bankShares(curves, 8, allocate).slice(0, 3)),
  ).toEqual([
    [8, 72, 8],
    [24, 56, 8],
  ]);
});

/** Knees make convex curves, and cliffs others. */
const curves = fc.array(
  fc
    .tuple(fc.nat(90), fc.nat(9), fc.boolean())
    .map(([size, steep, isCliff]) =>
      curve((ways) => steep * (isCliff ? 30 * (ways < size) : Math.max(0, size - ways))),
    ),
  { minLength: 8, maxLength: 8 },
);

it("keeps the bank rules, and predicts no more misses than an even split", () => {
  fc.assert(
    fc.property(curves, (given) => {
      const ways = bankShares(given, 8, greedy);
      expect([sum(ways), Math.max(...ways) <= 72]).toEqual([128, true]);
      for (let core = 0; core < 8; core++) {
        if (ways[core] % 8 !== 0) expect(ways[core] + ways[++core]).toBe(16);
      }
      expect(sum(ways.map((own, core) => given[core][own]))).toBeLessThanOrEqual(
        sum(given.map((own) => own[16])),
      );
    }),
  );
});

it("gives each way one owner, a core its own bank first, and the Center banks that it had", async () => {
  const { policy, setup } = await prepare("bank-aware", 8, {}, "banked");
  const controller = new Controller(policy, setup);
  const masksFor = (knees) => {
    const cores = knees.map((knee) => ({ umon: countsOf(flatFrom(knee).slice(1), 100 * knee) }));
    return controller.decide({ epoch: 0, cores }).commands[0].masks.map(BigInt);
  };
  const even = controller.initial.commands[0].masks.map(BigInt);
  expect(even).toEqual(times(8, (core) => (0xffn | (0xffn << 64n)) << BigInt(8 * core)));
  const masks = masksFor([13, 3, 11, 5, 8, 16, 56, 16]);
  expect(masks.slice(0, 6)).toEqual([
    0x1fffn,
    0xe000n,
    0x7ffn << 16n,
    0x1fn << 27n,
    0xffn << 32n,
    even[5],
  ]);
  expect([masks[7], masks.reduce((a, b) => a + b)]).toEqual([even[7], 2n ** 128n - 1n]);
});
