import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { judgeCommand } from "../../hw/commands/legality.js";
import { buildLlc } from "../support/caches.js";
import { machineWith, sum, times } from "../support/machine.js";

const accesses = fc.array(fc.tuple(fc.nat(2), fc.nat(23)), { maxLength: 300, size: "max" });
const split = fc.constantFrom([1, 1, 6], [2, 3, 3], [4, 3, 1], [1, 5, 2]);

function partitioned(enforcement, ways, sets = 1) {
  const caches = buildLlc({ sets, ways: sum(ways), cores: ways.length, enforcement });
  caches.apply({ type: "way-quotas", ways });
  return caches;
}

function missesAlone(list, core, sets, ways) {
  const alone = buildLlc({ sets, ways });
  return list.filter(([who, line]) => who === core && !alone.load(0, line)).length;
}

describe("quota-lru", () => {
  it.each([
    [0, "z"],
    [1, "z"],
    [2, "w"],
  ])("with x0 y1 z1 w2 and quotas 2, 1, 1, a miss by core %i evicts %s", (core, victim) => {
    const caches = partitioned("quota-lru", [2, 1, 1]);
    const lines = { w: [2, 0], z: [1, 1], y: [1, 2], x: [0, 3] };
    for (const line of Object.values(lines)) caches.load(...line);
    caches.load(core, 9);
    expect(Object.keys(lines).filter((name) => !caches.holds(...lines[name]))).toEqual([victim]);
  });

  it("closes the gap to the quotas by 2 on a miss of a core below its own, and else not at all", () => {
    fc.assert(
      fc.property(split, accesses, (ways, list) => {
        const caches = partitioned("quota-lru", ways);
        for (let line = 0; line < 8; line++) caches.load(line % 2, 100 + line);
        const gap = () => sum(ways.map((quota, core) => Math.abs(caches.llc.lines[core] - quota)));
        for (const [core, line] of list) {
          const [before, wasBelow] = [gap(), caches.llc.lines[core] < ways[core]];
          const hit = caches.load(core, line);
          expect(gap()).toBe(before - (wasBelow && !hit ? 2 : 0));
        }
      }),
    );
  });

  it("gives a core at least the hits of a private cache of its quota", () => {
    fc.assert(
      fc.property(split, accesses, (ways, list) => {
        const caches = partitioned("quota-lru", ways, 2);
        for (const access of list) caches.load(...access);
        for (const [core, quota] of ways.entries()) {
          expect(caches.counts(core).llc.misses).toBeLessThanOrEqual(
            missesAlone(list, core, 2, quota),
          );
        }
      }),
    );
  });
});

describe("way-mask", () => {
  it("gives a core exactly the hits of a private cache of its ways", () => {
    fc.assert(
      fc.property(split, accesses, (ways, list) => {
        const caches = partitioned("way-mask", ways, 2);
        for (const access of list) caches.load(...access);
        expect(times(3, (core) => caches.counts(core).llc.misses)).toEqual(
          ways.map((own, core) => missesAlone(list, core, 2, own)),
        );
      }),
    );
  });

  it("still hits in a way that a core has lost", () => {
    const caches = partitioned("way-mask", [3, 1]);
    for (const line of [0, 1, 2]) caches.load(0, line);
    caches.apply({ type: "way-masks", masks: ["0x1", "0xe"] });
    expect([0, 1, 2].map((line) => caches.load(0, line))).toEqual([true, true, true]);
  });

  it("keeps all 64 bits of a mask", () => {
    const caches = partitioned("way-mask", [32, 32]);
    caches.apply({ type: "way-masks", masks: ["0x8000000100000001", "0x2"] });
    for (let line = 0; line < 10; line++) caches.load(0, line);
    expect([...caches.llc.array.tags.keys()].filter((way) => caches.llc.array.tags[way])).toEqual([
      0, 32, 63,
    ]);
  });
});

describe("the judge of commands", () => {
  it.each([
    [{ type: "way-quotas", ways: [12, 5] }, "add up to 17"],
    [{ type: "way-quotas", ways: [16, 0] }, "core 1 gets 0 ways"],
    [{ type: "way-quotas", ways: [Number.NaN, 1] }, "core 0 gets NaN"],
    [{ type: "way-quotas", ways: [7.5, 8.5] }, "whole number"],
    [{ type: "way-quotas", ways: [16] }, "list of 2"],
    [{ type: "way-masks", masks: ["0x1ffff", "1"] }, "wider than"],
    [{ type: "way-masks", masks: ["0", "1"] }, "has no way"],
    [{ type: "way-masks", masks: [255, 1] }, "hexadecimal text"],
    [{ type: "flush" }, "its type"],
    [null, "its type"],
  ])("refuses %j", (command, reason) => {
    expect(judgeCommand(command, machineWith({}, 2, "way-mask")).illegal).toContain(reason);
  });

  it("refuses masks under quota-lru, and anything without an enforcement", () => {
    const masks = { type: "way-masks", masks: ["F0", "0x0f"] };
    expect(judgeCommand(masks, machineWith({}, 2, "way-mask")).command.masks).toEqual([
      "0xf0",
      "0xf",
    ]);
    expect(judgeCommand(masks, machineWith({}, 2, "quota-lru")).illegal).toContain("cannot take");
    expect(judgeCommand(masks, machineWith({}, 2)).illegal).toContain("no enforcement");
  });
});
