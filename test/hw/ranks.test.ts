import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { judgeCommand } from "../../hw/commands/legality.js";
import { buildLlc, loads } from "../support/caches.js";
import { machineWith, times } from "../support/machine.js";

const [CORES, SETS, WAYS] = [2, 32, 4];
/** The LLC's lines over 64. */
const READS_PER_TICK = 2;

const bandOf = (age) => (age === 0 ? 0 : age.toString(2).length);
const table = (rank) => times(CORES, () => times(12, rank));
const build = (settings = {}) =>
  buildLlc({
    sets: SETS,
    ways: WAYS,
    cores: CORES,
    enforcement: "lowest-rank",
    monitors: ["reuse-ages"],
    settings,
  });
/** On two sets, so that they fill. */
const crowded = loads(CORES, 24).map((list) =>
  list.map(([core, n]) => [core, (n >> 1) * SETS + (n % 2)]),
);

describe("lowest-rank", () => {
  const ranks = fc.array(fc.array(fc.nat(3), { minLength: 12, maxLength: 12 }), {
    minLength: CORES,
    maxLength: CORES,
  });

  it.each(["non-inclusive", "inclusive"])(
    "hits as a plain list of lines does, when %s",
    (inclusion) => {
      fc.assert(
        fc.property(ranks, ranks, crowded, (fresh, reused, accesses) => {
          const caches = build({ "llc.inclusion": inclusion });
          caches.apply({ type: "line-ranks", fresh, reused });
          const [sets, reads] = [times(SETS, () => []), times(CORES, () => 0)];
          const tickOf = (core) => Math.floor(reads[core] / READS_PER_TICK);
          const ageOf = (own) => tickOf(own.core) - own.stamp;
          const rankOf = (own) => (own.isReused ? reused : fresh)[own.core][bandOf(ageOf(own))];
          for (const [core, line] of accesses) {
            reads[core]++;
            const set = sets[line % SETS];
            const found = set.find((own) => own.core === core && own.line === line);
            const entry = { core, line, stamp: tickOf(core), isReused: found !== undefined };
            const [lowest] = set.toSorted((a, b) => rankOf(a) - rankOf(b) || ageOf(b) - ageOf(a));
            if (found) Object.assign(found, entry);
            else if (set.length < WAYS) set.push(entry);
            else if (inclusion === "inclusive" || rankOf(entry) >= rankOf(lowest))
              Object.assign(lowest, entry);
            expect(caches.load(core, line)).toBe(found !== undefined);
          }
        }),
      );
    },
  );

  it("leaves gated ways gated when the ranks change", () => {
    const caches = build();
    caches.apply({ type: "resize", level: "llc", ways: 1 });
    caches.apply({ type: "line-ranks", fresh: table(() => 1), reused: table(() => 1) });
    expect([0, SETS, 0].map((line) => caches.load(0, line))).toEqual([false, false, false]);
    expect(caches.llc.active.ways).toBe(1);
  });

  it.each([
    [{ fresh: table(() => 256) }, /a fresh rank of core 0/],
    [{ reused: [times(12, () => 0), [1]] }, /core 1 needs a list of 12 reused ranks/],
    [{ type: "resize", level: "llc", ways: 2, sets: 8 }, /lowest-rank keeps the LLC's sets/],
  ])("refuses %o", (change, reason) => {
    const command = {
      type: "line-ranks",
      fresh: table(() => 0),
      reused: table(() => 0),
      ...change,
    };
    const machine = machineWith({}, CORES, "lowest-rank", ["llc"]);
    expect(judgeCommand(command, machine).illegal).toMatch(reason);
  });
});

it("reuse-ages counts what a list of each core's last lines shows", () => {
  fc.assert(
    fc.property(crowded, (accesses) => {
      const caches = build();
      const empty = () => ({ hits: times(12, () => 0), waits: times(12, () => 0), dropped: 0 });
      const counts = times(CORES, () => ({ fresh: empty(), reused: empty(), misses: 0, ticks: 0 }));
      const [stacks, reads] = [times(CORES, () => [[], []]), times(CORES, () => 0)];
      for (const [core, line] of accesses) {
        const [own, stack] = [counts[core], stacks[core][line % SETS]];
        if (++reads[core] % READS_PER_TICK === 0) {
          for (const { kind, stamp } of stacks[core].flat())
            own[kind].waits[bandOf(own.ticks - stamp)]++;
          own.ticks++;
        }
        const at = stack.findIndex((each) => each.line === line);
        const [found] = at < 0 ? [] : stack.splice(at, 1);
        if (found) own[found.kind].hits[bandOf(own.ticks - found.stamp)]++;
        else own.misses++;
        stack.unshift({
          line,
          stamp: own.ticks,
          kind: caches.load(core, line) ? "reused" : "fresh",
        });
        if (stack.length > 2 * WAYS) own[stack.pop().kind].dropped++;
      }
      expect(times(CORES, (core) => caches.read(core)["reuse-ages"])).toEqual(counts);
    }),
  );
});

it("reuse-ages credits each hit on a shared line to the thread that read the line before", () => {
  const caches = build({ addressSpaces: 1 });
  for (const core of [0, 1, 1]) caches.load(core, 5);
  const counts = times(CORES, (core) => caches.read(core)["reuse-ages"]);
  const total = (hits) => hits.reduce((a, b) => a + b);
  expect(
    counts.map(({ misses, fresh, reused }) => [misses, total(fresh.hits), total(reused.hits)]),
  ).toEqual([
    [1, 1, 0],
    [0, 0, 1],
  ]);
});
