import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { Chip } from "../../hw/seams/monitor.js";
import { Kind, machineWith, simulate, sum, times } from "../support/machine.js";
import { SlowMesi } from "../support/slow-mesi.js";

const CORES = 3;
/** Far longer than all stalls of a case, so that the cores' accesses come in the order of the list. */
const TURN = 200_000;
const TINY = { addressSpaces: 1, l1i: "none", "l1d.size": 256, "l1d.ways": 2 };

const accesses = (more = {}) =>
  fc.array(
    fc.record({
      core: fc.nat(CORES - 1),
      address: fc.nat(10 * 64),
      size: fc.constantFrom(1, 4, 8, 32),
      isStore: fc.boolean(),
      ...more,
    }),
    { minLength: 1, maxLength: 60, size: "max" },
  );

const referenceOf = ({ address, size = 8, isStore = false }) => ({
  kind: isStore ? Kind.Store : Kind.Load,
  address: BigInt(address),
  size,
});
const gap = (instructions) => ({ kind: Kind.Gap, address: 0n, instructions });

/** Access n comes in the middle of turn n. */
function inTurns(list, cores = CORES) {
  return times(cores, (core) => [
    ...list.flatMap((access) =>
      access.core === core ? [gap(TURN / 2), referenceOf(access), gap(TURN / 2)] : [gap(TURN)],
    ),
    gap(TURN),
  ]);
}

const hierarchies = fc
  .record({
    "l1d.writePolicy": fc.constantFrom("write-back", "write-through"),
    "l1d.writeAllocate": fc.boolean(),
    "l2.size": fc.constant(384),
    "l2.ways": fc.constant(3),
    "l2.prefetcher": fc.constantFrom("none", "next-line"),
    "llc.size": fc.constant(512),
    "llc.ways": fc.constant(4),
    "llc.inclusion": fc.constantFrom("non-inclusive", "inclusive", "exclusive"),
  })
  .map((settings) => machineWith({ ...TINY, ...settings }, CORES));

const linesIn = ({ array }, isWanted = (_slot) => true) =>
  [...array.tags].flatMap((tag, slot) => (tag !== 0 && isWanted(slot) ? tag >> 6 : []));
const dirtyIn = (cache) => linesIn(cache, (slot) => cache.array.dirty[slot]);

describe("coherence", () => {
  it("counts what a textbook's MESI does", async () => {
    const machine = machineWith({ ...TINY, l2: "none" }, CORES);
    await fc.assert(
      fc.asyncProperty(accesses(), async (list) => {
        const slow = new SlowMesi(CORES, 2, 2);
        for (const { core, address, size, isStore } of list)
          slow.access(core, address, size, isStore);
        const { cores } = await simulate(machine, inTurns(list), { monitors: [] });
        expect(cores).toMatchObject(slow.counts);
      }),
    );
  });

  it("leaves one writer or many readers, and loses no write", async () => {
    await fc.assert(
      fc.asyncProperty(hierarchies, accesses({ size: fc.constant(1) }), async (machine, list) => {
        let chip: Chip;
        /** The lines whose last store memory has not got. */
        const unsaved = new Set();
        const saved = [];
        const watch = (given) => {
          chip = given;
          const { memory } = chip.llc;
          const write = memory.write.bind(memory);
          memory.write = (core, tag, ...rest) => saved.push(tag >> 6) && write(core, tag, ...rest);
        };
        const after = ({ epoch }) => {
          if (epoch >= list.length) return;
          const { core, address, isStore } = list[epoch];
          const line = address >> 6;
          const own = chip.cores.map(({ caches }) => [caches.l1d, caches.l2]);
          const others = own.filter((_, index) => index !== core).flat();
          if (isStore) {
            expect(others.flatMap((cache) => linesIn(cache))).not.toContain(line);
            unsaved.add(line);
          }
          // An exclusive LLC hands a dirty line to a reader too.
          if (machine.llc.inclusion !== "exclusive")
            expect(others.flatMap(dirtyIn)).not.toContain(line);
          for (const each of saved.splice(0)) unsaved.delete(each);
          const dirty = [...own.flat(), chip.llc].flatMap(dirtyIn);
          expect(dirty).toEqual(expect.arrayContaining([...unsaved]));
        };
        const clock = { length: TURN / machine.core.width, unit: "cycles" };
        await simulate(machine, inTurns(list), { monitors: [], watch, after, clock });
      }),
      { numRuns: 60 },
    );
  });

  it("changes nothing where shared data is only read", async () => {
    await fc.assert(
      fc.asyncProperty(hierarchies, accesses(), async (machine, list) => {
        const traces = times(CORES, (core) => [
          ...list
            .filter((access) => access.core === core)
            .map((access) =>
              referenceOf(
                access.isStore
                  ? { ...access, address: access.address + 4096 * (core + 1) }
                  : access,
              ),
            ),
          gap(10),
        ]);
        const [mesi, none] = await Promise.all(
          ["mesi", "none"].map((coherence) => simulate({ ...machine, coherence }, traces)),
        );
        expect(mesi.cores.map(({ coherence, ...rest }) => rest)).toEqual(none.cores);
        expect(sum(mesi.cores.map(({ coherence }) => coherence.invalidations))).toBe(0);
      }),
    );
  });

  it.each([
    ["the same word", 0, 0],
    ["the next word", 8, 9],
  ])("tells true sharing from false, where a core reads %s", async (_, address, falseSharing) => {
    const list = times(10, () => [
      { core: 0, address: 0, isStore: true },
      { core: 1, address },
    ]).flat();
    const { cores } = await simulate(machineWith({ addressSpaces: 1 }, 2), inTurns(list, 2));
    expect(cores.map(({ coherence }) => coherence)).toMatchObject([
      { invalidations: 0, misses: 0, upgrades: 9 },
      { invalidations: 9, misses: 9, falseSharing, transfers: 10 },
    ]);
  });

  it("makes a load wait for a transfer", async () => {
    const list = [
      { core: 0, address: 0, isStore: true },
      { core: 1, address: 0 },
    ];
    const cyclesAt = async (cycles) => {
      const machine = machineWith({ addressSpaces: 1, "directory.transferCycles": cycles }, 2);
      return (await simulate(machine, inTurns(list, 2))).cores[1].cycles;
    };
    expect((await cyclesAt(1100)) - (await cyclesAt(100))).toBe(1000);
  });

  it("makes a store's upgrade hold an MSHR until the other copies are gone", async () => {
    const store = { core: 0, address: 0, isStore: true };
    const cyclesAt = async (cycles) => {
      const settings = { addressSpaces: 1, "core.mshrs": 1, "directory.invalidateCycles": cycles };
      const traces = inTurns([{ core: 0, address: 0 }, { core: 1, address: 0 }, store], 2);
      traces[0].splice(-2, 0, referenceOf({ address: 4096 }));
      return (await simulate(machineWith(settings, 2), traces)).cores[0].cycles;
    };
    expect((await cyclesAt(1100)) - (await cyclesAt(100))).toBe(1000);
  });

  it("stays right when the directory forgets lines that no cache holds", async () => {
    const list = times(4000, (i) => ({
      core: i % CORES,
      address: i % 4 === 0 ? 8 * (i % 5) : 64 * i,
      size: 8,
      isStore: i % 8 === 0,
    }));
    const slow = new SlowMesi(CORES, 2, 2);
    for (const { core, address, size, isStore } of list) slow.access(core, address, size, isStore);
    const free = { "llc.latency": 1, "memory.latencyNs": 1, "directory.transferCycles": 0 };
    const machine = machineWith({ ...TINY, l2: "none", ...free }, CORES);
    const { cores } = await simulate(machine, inTurns(list), { monitors: [] });
    expect(cores).toMatchObject(slow.counts);
  });

  it("keeps address spaces apart", async () => {
    const list = [0, 1, 2, 0, 1, 2].map((core) => ({ core, address: 0, isStore: true }));
    const { cores } = await simulate(machineWith({ addressSpaces: [1, 1, 0] }, 3), inTurns(list));
    expect(cores.map(({ coherence }) => coherence?.invalidations)).toEqual([2, 1, undefined]);
  });
});
