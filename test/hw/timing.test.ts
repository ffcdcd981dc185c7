import { describe, expect, it } from "vitest";
import { Branch, Kind, load, machineWith, simulate, times } from "../support/machine.js";

/** 4 + 8 + 20 cycles of lookups, and 100 ns at 2 GHz. */
const MISS = 232;
/** 64 bytes at 12.8 GB/s. */
const BURST = 10;
const CHAINED = { sources: 1, destinations: 1 };
const WIDE_BUS = { "memory.gbPerSecond": 1e9 };
const SMALL = { "l1d.size": 512, "l2.size": 1024 };

const alu = (more) => ({ kind: Kind.Gap, address: 0n, ...more });
const store = (line) => load(line, { kind: Kind.Store });

async function cycles(trace, settings = {}) {
  return (await simulate(machineWith(settings), [trace])).cores[0].cycles;
}

describe("the timing model", () => {
  it("charges each dependent miss a whole latency", async () => {
    expect(await cycles(times(8, (i) => load(i, CHAINED)))).toBe(8 * MISS + 1);
  });

  it("overlaps independent misses in one window", async () => {
    expect(await cycles(times(8, (i) => load(i)))).toBe(MISS + 7 * BURST + 1);
  });

  it("overlaps two chains with each other", async () => {
    const chain = (i) => ({ sources: 1 + (i % 2), destinations: 1 + (i % 2) });
    expect(await cycles(times(16, (i) => load(i, chain(i))))).toBe(8 * MISS + BURST + 1);
  });

  it("follows a dependence through arithmetic, and through a hit on a line in flight", async () => {
    const node = (i) => [
      load(i, { sources: 1 }),
      load(i, { sources: 1, destinations: 2 }),
      alu({ sources: 2, destinations: 1 }),
    ];
    expect(await cycles(times(8, node).flat())).toBe(8 * (MISS + 1) + 1);
  });

  it("does not overlap misses that are a window apart", async () => {
    const apart = (instructions) => cycles([load(0), load(1, { instructions })]);
    expect(await apart(127)).toBe(MISS + 32);
    expect(await apart(128)).toBe(2 * MISS + 1);
  });

  it("overlaps no more misses than there are MSHRs", async () => {
    const settings = { "core.mshrs": 2, "memory.gbPerSecond": 1e9 };
    expect(
      await cycles(
        times(8, (i) => load(i)),
        settings,
      ),
    ).toBe(4 * MISS + 1);
  });

  it("does not wait for stores", async () => {
    expect(await cycles(times(8, (i) => load(i, { kind: Kind.Store })))).toBe(2);
  });

  it("stalls on a fetch that misses", async () => {
    expect(await cycles(times(4, (i) => load(i, { kind: Kind.Fetch })))).toBe(4 * (MISS - 4) + 1);
  });

  it("keeps memory's latency in nanoseconds", async () => {
    expect(await cycles([load(0)], { "core.mhz": 4000 })).toBe(32 + 400 + 1);
  });

  it("shares memory's bandwidth among the cores", async () => {
    const stream = times(1000, (i) => load(i));
    const { cores } = await simulate(
      machineWith({}, 4),
      times(4, () => stream),
    );
    for (const core of cores) expect(core.cycles / (4 * 1000 * BURST)).toBeCloseTo(1, 1);
  });

  it("runs on past a load that waits for its address", async () => {
    const pairs = times(4, (i) => [
      load(2 * i, { destinations: 1 }),
      load(2 * i + 1, { sources: 1 }),
    ]);
    expect(await cycles(pairs.flat(), WIDE_BUS)).toBe(2 * MISS + 2);
  });

  it("makes a load wait for an older store to its address", async () => {
    const spill = (address) => [
      load(0, { destinations: 1 }),
      { ...store(1), sources: 1 },
      { ...load(1), address, destinations: 2 },
      load(2, { sources: 2 }),
    ];
    // A cycle for the store and 4 to forward its data; another word of the line has to wait for the line.
    expect(await cycles(spill(64n), WIDE_BUS)).toBe(2 * MISS + 5 + 1);
    expect(await cycles(spill(72n), WIDE_BUS)).toBe(3 * MISS + 1);
  });

  it("stops dispatch when the store queue is full of stores that have no MSHR", async () => {
    const settings = { ...WIDE_BUS, "core.mshrs": 1 };
    const trace = [...times(4, store), alu({ instructions: 4000 })];
    expect(await cycles(trace, settings)).toBe(1001);
    expect(await cycles(trace, { ...settings, "core.storeQueue": 1 })).toBe(2 * MISS + 1001);
  });

  it("overlaps no misses that are further apart than the physical registers reach", async () => {
    const apart = (count) =>
      cycles(
        [load(0, { destinations: 1 }), ...times(count, () => alu({ destinations: 2 })), load(1)],
        {
          "core.registers": 22,
        },
      );
    // Two are the program's own, and the first load has one.
    expect([await apart(18), await apart(19)]).toEqual([MISS + BURST + 1, 2 * MISS + 1]);
  });

  it("overlaps the misses of fetches within its fetch queue", async () => {
    const code = times(8, (i) => load(i, { kind: Kind.Fetch }));
    const withQueue = (length) =>
      cycles([...code, alu({ instructions: 4 })], { ...WIDE_BUS, "core.fetchQueue": length });
    expect(await withQueue(3)).toBe(2 * (MISS - 4) + 2);
  });

  it.each([
    ["core.loadPorts", { ...load(0), destinations: 1 }],
    ["core.storePorts", { ...store(0), sources: 1 }],
  ])("starts no more accesses in a cycle than %s", async (path, access) => {
    const taken = (count) =>
      cycles(
        times(count, () => access),
        { [path]: 2 },
      );
    expect((await taken(4000)) - (await taken(2000))).toBe(1000);
  });
});

describe("stalls", () => {
  const stallsOf = async (trace, options = {}) =>
    (await simulate(machineWith(SMALL), [trace], options)).cores[0];

  it("go to memory for a miss, and to the LLC for a hit", async () => {
    const chain = times(1000, (i) => load(i % 500, CHAINED));
    const { stalls, cycles } = await stallsOf(chain);
    expect(cycles).toBe(500 * MISS + 500 * 32 + 1);
    // The private caches' 12 cycles are base time.
    expect(stalls.memory / (500 * 220)).toBeCloseTo(1, 1);
    expect(stalls.llc / (500 * 20)).toBeCloseTo(1, 0);
    expect(stalls.branch).toBe(0);
  });

  it("go to a mispredicted branch, less the miss that it waits for", async () => {
    const branch = { kind: Kind.Branch, address: 0n, outcome: Branch.Conditional + Branch.Taken };
    const { stalls, mispredictions } = await stallsOf([
      load(0, { destinations: 1 }),
      alu({ sources: 1 }),
      branch,
    ]);
    expect([mispredictions, stalls]).toEqual([1, { branch: 12 + 14, llc: 0, memory: 220 }]);
  });
});
