import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { energyOf } from "../../hw/contract/energy.js";
import { buildLlc } from "../support/caches.js";
import { machineWith, sum } from "../support/machine.js";

/** Two direct-mapped lines at 1 GHz, before memory of 6 cycles, or 3 if its reads are destructive. */
function onDram(memory) {
  const settings = {
    "core.mhz": 1000,
    "llc.latency": 0,
    memory: { latencyNs: 6, gbPerSecond: 1e9, banks: 1, writeBuffer: false, ...memory },
  };
  return buildLlc({ sets: 2, ways: 1, settings, monitors: [] });
}

/** The cycles of load 0, load 1, store 0 and load 2, one after another, with two other lines held. */
function worked(memory) {
  const caches = onDram(memory);
  for (const line of [10, 11]) caches.load(0, line);
  let cycle = 100;
  return [0, 1, "store", 2].map((line) => {
    if (line === "store") caches.store(0, 0, cycle);
    const taken = line === "store" ? 1 : caches.time(0, line, cycle);
    cycle += taken;
    return taken;
  });
}

describe("destructive-read DRAM", () => {
  it.each([
    [{ reads: "immediate" }, [3, 6, 1, 8]],
    [{ reads: "delayed" }, [6, 6, 1, 6]],
    [{ reads: "conventional" }, [6, 6, 1, 12]],
    [{ reads: "no-cost" }, [3, 3, 1, 6]],
    [{ reads: "hwang" }, [3, 3, 1, 3]],
    [{ reads: "delayed", writeBuffer: true }, [3, 6, 1, 5]],
    [{ reads: "immediate", banks: 2 }, [3, 3, 1, 6]],
  ])("with %o takes %j cycles", (memory, cycles) => {
    expect(worked(memory)).toEqual(cycles);
  });

  it("serves a line from the buffer that it waits in", () => {
    const caches = onDram({ reads: "delayed", writeBuffer: true });
    caches.load(0, 0);
    expect([caches.time(0, 2, 100), caches.time(0, 0, 103)]).toEqual([3, 0]);
  });

  it("changes no hit, and writes every victim if delayed, or every fill and dirty victim if immediate", () => {
    fc.assert(
      fc.property(
        fc.array(fc.tuple(fc.nat(5), fc.boolean()), { size: "max", maxLength: 60 }),
        (accesses) => {
          const [plain, delayed, immediate] = ["conventional", "delayed", "immediate"].map(
            (reads) => {
              const caches = onDram({ reads });
              for (const [line, isStore] of accesses) caches[isStore ? "store" : "load"](0, line);
              return { ...caches.counts().memory, held: sum([...caches.llc.lines]) };
            },
          );
          expect(delayed).toEqual({ ...plain, writes: plain.reads - plain.held });
          expect(immediate).toEqual({ ...plain, writes: plain.reads + plain.writes });
        },
      ),
    );
  });
});

it("embedded DRAM costs 10.44 nJ an access, which gives the paper's energies at its 10.5", () => {
  const joules = (settings, reads) => {
    const cores = [
      {
        instructions: 0,
        cycles: 0,
        llc: { accesses: 0, misses: 0, writebacks: 0 },
        memory: { reads, writes: 0 },
      },
    ];
    return energyOf(machineWith({ "memory.embedded": true, ...settings }), { seconds: 0, cores })
      .joules;
  };
  expect(joules({}, 1e9)).toBeCloseTo(10.44, 9);
  const paper = { "energy.memory.accessNj": 10.5 };
  expect([13.2 + joules(paper, 58e6), 12.9 + joules(paper, 97e6)]).toEqual([
    expect.closeTo(13.809, 3),
    expect.closeTo(13.9185, 3),
  ]);
});
