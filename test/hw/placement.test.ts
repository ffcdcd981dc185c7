import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { judgeCommand } from "../../hw/commands/legality.js";
import { WayList } from "../../hw/tables/tag-array.js";
import { buildLlc } from "../support/caches.js";
import { machineWith, sum, times } from "../support/machine.js";

const quotas = (ways) => ({ type: "way-quotas", ways });
const points = (positions) => ({ type: "insertion-points", positions });

/** The ways of the one set from the top down, as the rule would give them up. */
function waysFromTop({ llc }) {
  const left = [...llc.array.tags.keys()].filter((way) => llc.array.tags[way] !== 0);
  return times(left.length, () => {
    const victim = llc.replacement.victim(0, WayList.of(left));
    return left.splice(left.indexOf(victim), 1)[0];
  }).reverse();
}

function stackOf(caches) {
  const { tags, owners } = caches.llc.array;
  return waysFromTop(caches).map((way) => ({ core: owners[way], line: tags[way] >>> 6 }));
}

/** Mahrom's example: digits are core 0's lines, and letters core 1's. */
function stacksOnCommonTrace(enforcement, ways) {
  const caches = buildLlc({ ways: 8, cores: 2, enforcement });
  const load = (name) => caches.load(/\d/.test(name) ? 0 : 1, name.charCodeAt(0));
  const text = () => String.fromCharCode(...stackOf(caches).map(({ line }) => line));
  // An empty set keeps its first lines on top under mi2pp, and its last under the others.
  const order = enforcement === "mi2pp" ? "1A23C5B4" : "C5B432A1";
  for (const name of order) load(name);
  expect(text()).toBe("1A234B5C");
  caches.apply(quotas(ways));
  return [..."D67D"].map((name) => [load(name), text()][1]).join(" ");
}

function hitsInLastLap(enforcement, lines, dead = 0) {
  const caches = buildLlc({ ways: 32, enforcement });
  caches.apply(quotas([32]));
  for (let line = 0; line < dead; line++) caches.load(0, 1000 + line);
  const laps = times(40, () => times(lines, (line) => caches.load(0, line)));
  return laps.at(-1).filter(Boolean).length;
}

/** A list from the top down, with the rules as their tables give them. */
function slowAccess(stack, { core, line }, enforcement, shares, ways) {
  const at = stack.findIndex((own) => own.core === core && own.line === line);
  const isQuasi = enforcement === "quasi-partition";
  if (at >= 0) {
    const to = isQuasi ? Math.min(at, ways - shares[core]) : at - (enforcement === "mi2pp" ? 2 : 1);
    return stack.toSpliced(at, 1).toSpliced(Math.max(0, to), 0, { core, line });
  }
  const excess = (who) => stack.filter((own) => own.core === who).length - shares[who];
  const isShort = excess(core) < 0;
  const victim = stack.findLastIndex(
    (own) => isQuasi || (isShort ? excess(own.core) > 0 : own.core === core),
  );
  const middle = Math.ceil(ways / 2);
  const position = {
    mi2pp: middle,
    prp: isShort ? ways : 1,
    eprp: isShort ? ways : middle,
    "quasi-partition": shares[core],
  }[enforcement];
  const rest = stack.length < ways ? stack : stack.toSpliced(victim, 1);
  return rest.toSpliced(ways - position, 0, { core, line });
}

describe("the stacks of mi2pp, prp and eprp", () => {
  it.each([
    ["mi2pp", [5, 3], "1A23D4B5 1A236D4B 1A2376DB 1A23D76B"],
    ["prp", [5, 3], "1A234B5D 1A234BD6 1A234BD7 1A234DB7"],
    ["eprp", [5, 3], "1A23D4B5 1A236D4B 1A2376DB 1A237D6B"],
    ["prp", [4, 4], "D1A234BC D1A23BC6 D1A23BC7 D1A23BC7"],
    ["eprp", [4, 4], "D1A234BC D1A263BC D1A276BC D1A276BC"],
  ])("go through the worked steps under %s with quotas %j", (enforcement, ways, expected) => {
    expect(stacksOnCommonTrace(enforcement, ways)).toBe(expected);
  });

  it("have their middle at the ways over the cores, if asked", () => {
    const depthUnder = (middle) => {
      const caches = buildLlc({
        ways: 32,
        cores: 4,
        enforcement: "mi2pp",
        settings: { "placement.middle": middle },
      });
      caches.apply(quotas([29, 1, 1, 1]));
      caches.load(0, 0);
      for (let line = 1; line < 32; line++) caches.load(line < 29 ? 0 : line - 28, line);
      caches.load(0, 100);
      return stackOf(caches).findIndex(({ line }) => line === 100);
    };
    expect(["half", "per-core"].map(depthUnder)).toEqual([32 - 16, 32 - 8]);
  });

  it("keep part of a loop that is too long for LRU", () => {
    const hits = ["quota-lru", "mi2pp", "prp", "eprp"].map((id) => hitsInLastLap(id, 40));
    expect(hits).toEqual([0, 16, 31, 16]);
  });

  it("can be locked by dead lines", () => {
    const after = (lines) =>
      ["quota-lru", "mi2pp", "prp", "eprp"].map((id) => hitsInLastLap(id, lines, 32));
    expect([after(12), after(20)]).toEqual([
      [12, 12, 0, 12],
      [20, 0, 0, 0],
    ]);
  });
});

it.each(["mi2pp", "prp", "eprp", "quasi-partition"])("%s equals a plain list", (enforcement) => {
  const split = fc.constantFrom([1, 1, 7], [3, 3, 3], [4, 4, 1], [1, 6, 2]);
  const access = fc.record({ core: fc.nat(2), line: fc.integer({ min: 1, max: 8 }) });
  const phases = fc.array(fc.tuple(split, fc.array(access, { maxLength: 40, size: "max" })));
  fc.assert(
    fc.property(phases, (list) => {
      const caches = buildLlc({ ways: 9, cores: 3, enforcement });
      let stack = [];
      for (const [shares, accesses] of list) {
        caches.apply(enforcement === "quasi-partition" ? points(shares) : quotas(shares));
        for (const each of accesses) {
          caches.load(each.core, each.line);
          stack = slowAccess(stack, each, enforcement, shares, 9);
        }
        expect(stackOf(caches)).toEqual(stack);
      }
    }),
    { numRuns: 30 },
  );
});

describe("insertion points", () => {
  it("share each band of the stack among the cores that insert at or above it", () => {
    const caches = buildLlc({ ways: 16, cores: 4, enforcement: "quasi-partition" });
    caches.apply(points([16, 8, 4, 1]));
    const held = times(800, (i) => [caches.load(i % 4, i), [...caches.llc.lines]][1]).slice(400);
    const means = times(4, (core) => sum(held.map((lines) => lines[core])) / 400);
    expect(means).toEqual([11.25, 3.25, 1.25, 0.25]);
  });

  it("must lie in the stack, and cannot stand in for ways or the other way round", () => {
    const [own, other] = ["quasi-partition", "mi2pp"].map((id) => machineWith({}, 2, id));
    expect(judgeCommand(points([16, 1]), own)).toEqual({ command: points([16, 1]) });
    expect(judgeCommand(points([17, 1]), own).illegal).toMatch(/core 0 is 17.*from 1 to 16/);
    expect(judgeCommand(points([16, 1]), other).illegal).toMatch(/cannot take insertion-points/);
    expect(judgeCommand(quotas([8, 8]), own).illegal).toMatch(/cannot take way-quotas/);
    const set = (enforcement, to) => machineWith({ enforcement: to }, 2, enforcement).enforcement;
    expect(set("quasi-partition", "prp")).toBe("quasi-partition");
    expect(() => set("prp", "quasi-partition")).toThrow(/cannot take ways. Set one of quota-lru/);
  });
});

describe("nru-column", () => {
  const accesses = fc.array(fc.tuple(fc.nat(1), fc.nat(9)), { maxLength: 200, size: "max" });

  it("clears the other bits when the last one is set", () => {
    const caches = buildLlc({ ways: 4, settings: { "llc.replacement": "nru" } });
    // The fills leave 0001, the hits 1101 and then 0010. So ways 0, 1 and 3 go, in that order.
    for (const line of [0, 1, 2, 3, 0, 1, 2, 4, 5]) caches.load(0, line);
    expect(times(4, (line) => caches.holds(0, line))).toEqual([false, false, true, true]);
    caches.load(0, 6);
    expect([caches.holds(0, 2), caches.holds(0, 3)]).toEqual([true, false]);
  });

  it("gives each core the hits of an NRU cache of its own ways", () => {
    fc.assert(
      fc.property(accesses, fc.integer({ min: 1, max: 6 }), (list, first) => {
        const shares = [first, 7 - first];
        const caches = buildLlc({ ways: 7, cores: 2, enforcement: "nru-column" });
        caches.apply(quotas(shares));
        const alone = shares.map((ways) =>
          buildLlc({ ways, settings: { "llc.replacement": "nru" } }),
        );
        expect(list.map(([core, line]) => caches.load(core, line))).toEqual(
          list.map(([core, line]) => alone[core].load(0, line)),
        );
      }),
      { numRuns: 30 },
    );
  });
});
