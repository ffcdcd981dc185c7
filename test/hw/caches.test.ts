import fc from "fast-check";
import { describe, expect, it } from "vitest";
import * as arbitrary from "../support/arbitraries.js";
import { buildCaches, buildLlc, perform } from "../support/caches.js";
import { Kind, machineWith, NO_PRIVATE_CACHES, simulate, times } from "../support/machine.js";
import { SlowMachine } from "../support/slow-machine.js";

function linesIn({ array }, owner = 0) {
  return [...array.tags.keys()]
    .filter((slot) => array.tags[slot] !== 0 && array.owners[slot] === owner)
    .map((slot) => `${array.highs[slot]}:${array.tags[slot]}`);
}

describe("the caches", () => {
  it("equal the slow model after every access, for every option, enforcer and resize", () => {
    fc.assert(
      fc.property(arbitrary.steps, ([description, list]) => {
        const fast = buildCaches(description);
        const slow = new SlowMachine(description);
        const [seen, expected] = [[], []];
        for (const [now, step] of list.entries()) {
          if (step.command) {
            fast.apply(step.command, now);
            slow.apply(step.command, now);
          }
          if (!step.kind) continue;
          const { core, kind, address } = step;
          const { code, data } = slow.cores[core];
          const line = address / BigInt(description.line);
          const done = perform(fast, step, now);
          // Nothing waits for a store, whose time shows only in later loads.
          if (kind === "store") data.write(core, line, now);
          else {
            expected.push((kind === "fetch" ? code : data).read(core, line, now).at);
            seen.push(done);
          }
          expected.push(slow.counts(core));
          seen.push(fast.counts(core));
        }
        expect(seen).toEqual(expected);
      }),
      { numRuns: 400 },
    );
  });

  it("keep every private line in an inclusive LLC, and count the lines that each core holds", () => {
    fc.assert(
      fc.property(arbitrary.steps, ([given, list]) => {
        const caches = buildCaches({ ...given, llc: { ...given.llc, inclusion: "inclusive" } });
        for (const step of list) {
          if (step.kind) perform(caches, step, 0);
          else if (step.command) caches.apply(step.command);
        }
        for (const [core, { l1i, l1d, l2 }] of caches.cores.entries()) {
          const above = [l1i, l1d, l2].filter(Boolean).flatMap((cache) => linesIn(cache));
          expect(linesIn(caches.llc, core)).toEqual(expect.arrayContaining(above));
          expect(caches.llc.lines[core]).toBe(linesIn(caches.llc, core).length);
        }
      }),
    );
  });

  it("add the L2's capacity to an exclusive LLC's, but not to the other kinds", () => {
    const missesOnLoop = (inclusion) => {
      const l2 = { size: 4 * 64, ways: 4 };
      const caches = buildLlc({
        ways: 8,
        settings: {
          l2: "none",
          "l2.size": l2.size,
          "l2.ways": l2.ways,
          "llc.inclusion": inclusion,
        },
      });
      for (let i = 0; i < 120; i++) caches.load(0, i % 12);
      return caches.counts().llc.misses;
    };
    expect(["exclusive", "inclusive", "non-inclusive"].map(missesOnLoop)).toEqual([12, 120, 120]);
  });

  it.each([32n, 47n, 53n, 63n])("tell apart addresses that differ only in bit %i", async (bit) => {
    const trace = times(6, (i) => ({ kind: Kind.Load, address: 0x1040n | (BigInt(i % 2) << bit) }));
    const { cores } = await simulate(machineWith(), [trace]);
    expect([cores[0].l1d.misses, cores[0].llc.misses]).toEqual([2, 2]);
  });

  it("count an access once for each line that it touches", async () => {
    const trace = [{ kind: Kind.Store, address: 60n, size: 70 }];
    const { cores } = await simulate(machineWith(NO_PRIVATE_CACHES), [trace]);
    expect(cores[0].llc).toEqual({ accesses: 3, misses: 3, writebacks: 0 });
  });

  it("give each core its own address space", () => {
    const caches = buildLlc({ ways: 4, cores: 2 });
    expect([caches.load(0, 7), caches.load(1, 7), caches.load(0, 7)]).toEqual([false, false, true]);
  });

  it("let a fill evict another core's least recent line when unpartitioned", () => {
    const caches = buildLlc({ ways: 2, cores: 2 });
    for (const [core, line] of [
      [1, 1],
      [0, 2],
      [0, 3],
    ])
      caches.load(core, line);
    expect([caches.holds(1, 1), caches.holds(0, 2)]).toEqual([false, true]);
  });

  it("pick PLRU's victim, not LRU's, after A B C D A", () => {
    const caches = buildLlc({ ways: 4, settings: { "llc.replacement": "plru" } });
    for (const line of [0, 1, 2, 3, 0, 4]) caches.load(0, line);
    expect([1, 2].map((line) => caches.holds(0, line))).toEqual([true, false]);
  });
});
