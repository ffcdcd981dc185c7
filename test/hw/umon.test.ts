import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { shadowedSets } from "../../hw/contract/geometry.js";
import { sampledSets } from "../../hw/seams/shadow-tags.js";
import * as arbitrary from "../support/arbitraries.js";
import { buildCaches, buildLlc, perform } from "../support/caches.js";
import { machineWith, sum, times } from "../support/machine.js";
import { SlowMachine } from "../support/slow-machine.js";

function countsAfter(letters: string, ways: number) {
  const caches = buildLlc({ ways });
  for (const letter of letters) caches.load(0, letter.charCodeAt(0));
  return caches.umon();
}

describe("UMON", () => {
  it("gives Grøvdal's Figure 2.5", () => {
    expect(countsAfter("ABCAB", 5)).toEqual({ hits: [0, 0, 2, 0, 0], misses: 3 });
  });

  it("gives Moretó's distances –, –, –, 1, 3, –, 4, 2", () => {
    expect(countsAfter("ABCCADBD", 4)).toEqual({ hits: [1, 1, 1, 1], misses: 4 });
  });

  it("equals a private LRU cache at every way count, whatever the other core and the partition do", () => {
    const access = fc.record({
      core: fc.nat(1),
      isStore: fc.boolean(),
      address: arbitrary.address,
    });
    fc.assert(
      fc.property(
        fc.constantFrom(1, 2, 3),
        fc.constantFrom(
          { l1d: "none" },
          { "l1d.size": 32, "l1d.ways": 2 },
          { "l1d.size": 32, "l1d.ways": 2, "llc.inclusion": "exclusive" },
        ),
        fc.array(access, { maxLength: 400, size: "max" }),
        (sets, above, list) => {
          const settings = (ways) => ({
            ...{ line: 16, l1i: "none", l2: "none", "umon.sets": "all", ...above },
            ...{ "llc.size": sets * ways * 16, "llc.ways": ways },
          });
          const shared = buildCaches(machineWith(settings(12), 2, "way-mask"));
          shared.apply({ type: "way-quotas", ways: [1, 11] });
          for (const { core, isStore, address } of list) {
            perform(shared, { core, kind: isStore ? "store" : "load", address }, 0);
          }
          const { hits, misses } = shared.umon(0);
          const expected = times(12, (fewer) => {
            const alone = new SlowMachine(machineWith(settings(fewer + 1)));
            for (const { core, isStore, address } of list) {
              if (core === 0) alone.cores[0].data[isStore ? "write" : "read"](0, address / 16n, 0);
            }
            return alone.counts(0).llc.misses;
          });
          expect(times(12, (fewer) => misses + sum(hits.slice(fewer + 1)))).toEqual(expected);
          expect(misses + sum(hits)).toBe(shared.counts(0).llc.accesses);
        },
      ),
    );
  });

  it("counts the sampled sets only, keeps its tags, and starts each epoch from zero", () => {
    const caches = buildLlc({ sets: 8, ways: 2, settings: { "umon.sets": 2 } });
    const sweep = () => times(8, (line) => caches.load(0, line));
    sweep();
    expect(caches.umon()).toEqual({ hits: [0, 0], misses: 2 });
    sweep();
    expect(caches.umon()).toEqual({ hits: [2, 0], misses: 0 });
  });

  it.each([
    [16, 4, "even", [0, 4, 8, 12]],
    [16, 4, "staggered", [0, 5, 10, 15]],
    [10, 4, "even", [0, 2, 5, 7]],
    [3, 32, "staggered", [0, 1, 2]],
  ])("samples, of %i sets, %i in %s form", (all, sets, sampling, expected) => {
    expect([...sampledSets(all, shadowedSets("llc", all, { umon: { sets } }), sampling)]).toEqual(
      expected,
    );
  });
});
