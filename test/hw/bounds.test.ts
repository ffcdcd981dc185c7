import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { replacementPolicies } from "../../hw/replacement/catalogue.js";
import { OptGen } from "../../hw/tables/optgen.js";
import { buildLlc, loads } from "../support/caches.js";
import { sum, times } from "../support/machine.js";

const named = (text) => [...text].map((letter) => [0, letter.charCodeAt(0)]);

function missesUnder(enforcement, ways, accesses, more = {}) {
  const caches = buildLlc({ ways, cores: 2, enforcement, monitors: [], ...more });
  return accesses.filter((each) => !caches.load(...each)).length;
}

/** Belady's own rule, which looks ahead: of the set and the newcomer, the one needed last goes. */
function furthestNextUse(ways, accesses) {
  const keys = accesses.map(String);
  let held = [];
  return keys.filter((key, at) => {
    const isMiss = !held.includes(key);
    const next = (other) => keys.indexOf(other, at + 1) >>> 0;
    if (isMiss) held = [...held, key].sort((a, b) => next(a) - next(b)).slice(0, ways);
    return isMiss;
  }).length;
}

it("OPTgen grants the worked hits", () => {
  const [optimum, lines] = [new OptGen({ sets: 1, ways: 2 }), [..."ABBCDEAFDEFC"]];
  const hits = lines.filter(
    (line, now) =>
      lines.indexOf(line) < now && optimum.grants(0, lines.lastIndexOf(line, now - 1), now),
  );
  expect(hits.join("")).toBe("BADF");
});

it.each([
  ["belady", 1, "ABA", 2],
  ["belady", 1, "ABB", 2],
  ["belady", 2, "abcabcabc", 5],
  [undefined, 2, "abcabcabc", 9],
  ["deferred-bypass", 1, "abca", 3],
  ["deferred-bypass", 2, "abcabcabc", 5],
])("%s with %i ways misses of %s %i times", (enforcement, ways, text, misses) => {
  expect(missesUnder(enforcement, ways, named(text))).toBe(misses);
});

it("the bound is that of the furthest next use, and the best bypasses lie between it and LRU", () => {
  fc.assert(
    fc.property(loads(2, 6, 100), fc.integer({ min: 1, max: 5 }), (accesses, ways) => {
      const [fewest, bypassing, plain] = ["belady", "deferred-bypass", undefined].map((id) =>
        missesUnder(id, ways, accesses),
      );
      expect(fewest).toBe(furthestNextUse(ways, accesses));
      expect([fewest <= bypassing, bypassing <= plain, ways > 1 || fewest === bypassing]).toEqual([
        true,
        true,
        true,
      ]);
    }),
  );
});

it("the bound stays exact while it forgets the lines that can no longer hit", () => {
  const accesses = times(6000, (i) => [0, i % 3 === 0 ? 1e4 + i : (i * i) % 7]);
  expect(missesUnder("belady", 3, accesses)).toBe(furthestNextUse(3, accesses));
});

const step = fc.record({
  core: fc.nat(1),
  line: fc.nat(40),
  pc: fc.nat(3),
  isWriteBack: fc.constantFrom(false, false, false, true),
});
const steps = fc.array(step, { maxLength: 600, size: "max" });

function perform(caches, { core, line, pc, isWriteBack }) {
  if (isWriteBack) caches.writeBack(core, line);
  else caches.loadBy(pc, line, core);
}

describe.each(replacementPolicies.map(({ id }) => id))("%s", (rule) => {
  const build = (enforcement, replacement = rule) =>
    buildLlc({
      sets: 4,
      ways: 6,
      cores: 2,
      enforcement,
      settings: { "llc.replacement": replacement, "rdm.longest": 32 },
      monitors: [],
    });

  it("misses no less than the bound, on the same reads and write-backs", () => {
    fc.assert(
      fc.property(steps, (given) => {
        const [own, bound] = [build(), build("belady", "lru")];
        for (const each of given) for (const caches of [own, bound]) perform(caches, each);
        return own.llc.misses >= bound.llc.misses;
      }),
      { numRuns: 20 },
    );
  });

  it("fills only the ways of a core's mask, and loses no write-back", () => {
    fc.assert(
      fc.property(steps, (given) => {
        const caches = build("way-mask");
        caches.apply({ type: "way-masks", masks: ["0x15", "0x22"] });
        for (const each of given) perform(caches, each);
        const content = caches.content();
        expect(
          content.filter(({ slot, core }) => !(([0x15, 0x22][core] >> (slot % 6)) & 1)),
        ).toEqual([]);
        const dirtied = new Set(
          given.filter((each) => each.isWriteBack).map(({ core, line }) => `${core}:${line}`),
        );
        const written = sum([0, 1].map((core) => caches.counts(core).memory.writes));
        expect(written + content.filter(({ isDirty }) => isDirty).length).toBeGreaterThanOrEqual(
          dirtied.size,
        );
      }),
      { numRuns: 10 },
    );
  });
});
