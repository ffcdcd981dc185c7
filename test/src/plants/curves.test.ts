import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { allocating, definePolicy } from "../../../src/index.js";
import { cliff, runCurves } from "../../support/curves.js";
import { sum } from "../../support/machine.js";
import { ON_ANY_CURVES } from "../../support/policies.js";

/** Gives these commands before the first epoch, after the first, and so on. */
function scripted(hardware, ...script) {
  return definePolicy({
    id: "scripted",
    summary: "",
    hardware,
    statechart: () =>
      allocating({ initial: 0, allocate: (_, n) => n + 1, commands: (n) => script[n] ?? [] }),
  });
}

const llcWays = (ways) => [{ type: "resize", level: "llc", ways }];
const mpki = ({ llc, instructions }) => (1000 * llc.misses) / instructions;

describe("a core on curves", () => {
  // 0.5 + (0.04 × 8 in the L2 + 0.02 × 20 in the LLC + 0.005 × 200 in memory) / 2
  const layered = { cpi: 0.5, mlp: 2, apki: 300, l1d: [80, 40], l2: [30, 20], llc: [15, 5] };

  it("pays each level's latency for the misses above it, over its MLP", async () => {
    const { result } = await runCurves([layered], { instructions: "1M" });
    expect(result.cores[0]).toMatchObject({
      instructions: 1e6,
      cycles: 1_360_000,
      l1i: { accesses: 1e6, misses: 0 },
      l1d: { accesses: 300_000, misses: 40_000 },
      l2: { accesses: 40_000, misses: 20_000 },
      llc: { accesses: 20_000, misses: 5000 },
      memory: { reads: 5000 },
    });
  });

  it("stalls for its LLC hits and for its misses, and never for a branch", async () => {
    const [{ cores }] = (await runCurves([layered], { instructions: "1M" })).samples;
    expect(cores[0]).toMatchObject({
      mispredictions: 0,
      stalls: { branch: 0, llc: (15_000 * 20) / 2, memory: (5000 * 220) / 2 },
    });
  });

  it("passes on what a smaller cache misses, which the level below then hits", async () => {
    const { result } = await runCurves([layered], { instructions: "1M", policy: "fixed:l1d=1" });
    const [{ l2, llc, cycles }] = result.cores;
    expect([l2.accesses, l2.misses, llc.misses]).toEqual([80_000, 20_000, 5000]);
    expect(cycles).toBe(1_360_000 + (40_000 * 8) / 2);
  });

  it("follows capacity, so that half the sets are as half the ways", async () => {
    const linear = { apki: 16, llc: Array.from({ length: 16 }, (_, i) => 15 - i) };
    for (const llc of ["6", "1024x12", "4096x3"]) {
      const { result } = await runCurves([linear], { policy: `fixed:llc=${llc}`, epochs: 1 });
      expect(mpki(result.cores[0])).toBeCloseTo(10, 2);
    }
  });

  it("keeps its time in memory when the clock slows, and stretches the rest", async () => {
    const { result } = await runCurves([layered], { instructions: "1M", policy: "fixed:mhz=1000" });
    // 0.86 M cycles of 1 ns, and 5,000 misses of 100 ns in pairs.
    expect(result.seconds).toBeCloseTo(860e-6 + 250e-6, 9);
  });

  it("has its measured IPC, of which only the share that is not memory's scales", async () => {
    const measured = { apki: 10, llc: [8, 4], ipc: [0.5, 0.8], memoryBound: [0.6, 0.4] };
    const at = async (policy) =>
      (await runCurves([measured], { instructions: "1M", policy })).result;
    expect((await at("fixed:llc=1")).cores[0].ipc).toBeCloseTo(0.5, 6);
    expect((await at("lru")).cores[0].ipc).toBeCloseTo(0.8, 6);
    expect((await at("fixed:mhz=1000")).seconds).toBeCloseTo(625e-6 * (0.4 + 0.6 * 2), 9);
  });

  it("shows shadow tags no negative hits where its curve rises", async () => {
    const bumpy = { apki: 10, llc: [6, 8, 2] };
    const options = { policy: "fixed:llc=2", instructions: "1M" };
    const [{ cores }] = (await runCurves([bumpy], options)).samples;
    expect(cores[0].umon.hits.slice(0, 4)).toEqual([4000, 0, 4000, 0]);
    expect(cores[0].llc.misses).toBe(8000);
  });

  it("changes phase by instructions within an epoch, or by epochs, and starts again", async () => {
    const [stream, quiet] = [10, 0].map((misses) => ({ apki: 10, llc: [misses] }));
    const byInstructions = [stream, quiet].map((phase) => ({ ...phase, instructions: 1500 }));
    const options = { epoch: "1000 instructions", epochs: 6 };
    const misses = async (phases) =>
      (await runCurves([phases], options)).samples.map(({ cores }) => cores[0].llc.misses);
    expect(await misses(byInstructions)).toEqual([10, 5, 0, 10, 5, 0]);
    const byEpochs = [
      { ...stream, epochs: 1 },
      { ...quiet, epochs: 3 },
    ];
    expect(await misses(byEpochs)).toEqual([10, 0, 0, 0, 10, 0]);
  });
});

describe("memory on curves", () => {
  // A line holds the default channel for 10 cycles. Alone, this core misses once in 32.
  const stream = { cpi: 0.45, mlp: 10, apki: 45, llc: [45] };
  const alone = 0.45 + (0.045 * 220) / 10;
  const cpis = async (cores, options) =>
    (await runCurves(cores, { epochs: 1, ...options })).result.cores.map(({ ipc }) => 1 / ipc);
  const near = (...values) => values.map((value) => expect.closeTo(value, 3));

  it("slows nobody while the traffic fits", async () => {
    expect(await cpis(Array(3).fill(stream))).toEqual(near(alone, alone, alone));
  });

  it("adds the same wait to every core's misses, until reads and write-backs fit", async () => {
    const chase = { cpi: 1, apki: 1, llc: [1] };
    const dirty = { ...stream, dirty: 1 };
    const [first, , , chasing] = await cpis([dirty, dirty, dirty, chase]);
    expect((3 * 0.09) / first + 0.001 / chasing).toBeCloseTo(1 / 10, 4);
    const wait = ((first - alone) * 10) / 0.045;
    expect(chasing).toBeCloseTo(1 + 0.001 * (220 + wait), 3);
  });

  it("keeps its bytes a second at any frequency", async () => {
    const options = { epochs: 1, policy: "fixed:mhz=2600" };
    const { memory, seconds } = (await runCurves(Array(4).fill(stream), options)).result;
    expect((64 * memory.reads) / seconds / 1e9).toBeCloseTo(12.8, 2);
  });

  it("leaves a measured IPC as it is, up to the limit, even if no miss stalls", async () => {
    const measured = { apki: 99, llc: [99], ipc: [1], memoryBound: [0] };
    expect(await cpis([measured])).toEqual(near(1));
    expect(await cpis([measured, measured])).toEqual(near(1.98, 1.98));
  });
});

describe("warm-up on curves", () => {
  const cores = [1, 4].map((cpi) => ({ cpi, apki: 0, llc: [0] }));
  const instructionsOf = (counts) => counts.map(({ instructions }) => instructions);
  const rows = async (options) =>
    (await runCurves(cores, { warmup: 1000, epoch: 2000, ...options })).epochs.map(
      ({ warmup, sample, measured }) => [
        instructionsOf(sample.cores),
        warmup ? "warm-up" : instructionsOf(measured),
      ],
    );

  it("ends with the first core's, and each core is measured from its own", async () => {
    expect(await rows({ instructions: 500 })).toEqual([
      [[1000, 250], "warm-up"],
      [
        [2000, 500],
        [500, 0],
      ],
      [
        [2000, 500],
        [0, 250],
      ],
      [
        [1000, 250],
        [0, 250],
      ],
    ]);
  });

  it("adds nothing to the energy, though a fast core is measured first", async () => {
    const joules = async (warmup) =>
      (await runCurves(cores, { warmup, epoch: 700, instructions: 500 })).result.energy.joules;
    expect((await joules(1000)) / (await joules(0))).toBeCloseTo(1, 6);
  });

  it("ends with the last core's in a run of so many epochs", async () => {
    expect(await rows({ epochs: 1, epoch: 3000 })).toEqual([
      [[3000, 750], "warm-up"],
      [[1000, 250], "warm-up"],
      [
        [3000, 750],
        [3000, 750],
      ],
    ]);
  });

  it("holds a warm thread until all start their first iteration", async () => {
    const options = { instructions: 100, epoch: 5000, set: { barriers: [100, 100] } };
    expect(await rows(options)).toEqual([
      [[1000, 1000], "warm-up"],
      [
        [100, 100],
        [100, 100],
      ],
    ]);
  });
});

describe("the curves plant", () => {
  const phase = fc.record({
    instructions: fc.integer({ min: 1000, max: 60_000 }),
    cpi: fc.constantFrom(0.25, 1, 3),
    apki: fc.nat(400),
    l1d: fc.array(fc.nat(200), { minLength: 1, maxLength: 8 }),
    llc: fc.array(fc.nat(100), { minLength: 1, maxLength: 16 }),
  });
  const mixes = fc.array(fc.array(phase, { minLength: 1, maxLength: 3 }), {
    minLength: 1,
    maxLength: 4,
  });

  it("measures exactly the instructions asked for, in counts that are possible", async () => {
    const options = fc.record({
      policy: fc.constantFrom(...ON_ANY_CURVES),
      epoch: fc.constantFrom("200k", "9k instructions", "900 accesses", "500 misses"),
      warmup: fc.constantFrom(0, 12_345),
      set: fc.record({ "plant.pace": fc.constantFrom("free", "even"), "plant.refill": fc.nat(2) }),
    });
    const property = fc.asyncProperty(mixes, options, async (cores, given) => {
      const { result, epochs } = await runCurves(cores, { ...given, instructions: 50_000 });
      expect(result.cores.map(({ instructions }) => instructions)).toEqual(cores.map(() => 50_000));
      const warm = epochs.filter(({ warmup }) => warmup).map(({ sample }) => sample.cores);
      const warmedFor = cores.map((_, i) => sum(warm.map((all) => all[i].instructions)));
      expect(Math.max(...warmedFor)).toBe(given.warmup);
      for (const { sample, measured } of epochs) {
        expect(JSON.stringify(sample)).not.toMatch(/null|[[:,]-\d/);
        for (const [i, { l1d, l2, llc, instructions, cycles, stalls }] of sample.cores.entries()) {
          expect(measured[i].instructions).toBeLessThanOrEqual(instructions);
          expect([l2.accesses, llc.accesses]).toEqual([l1d.misses, l2.misses]);
          expect(llc.misses).toBeLessThanOrEqual(llc.accesses);
          expect(stalls.llc + stalls.memory).toBeLessThanOrEqual(cycles);
        }
      }
    });
    await fc.assert(property, { numRuns: 60 });
  });

  it.each([
    ["30k", ({ cores }) => cores[0].cycles],
    ["30k instructions", ({ cores }) => sum(cores.map((core) => core.instructions))],
    ["30k accesses", ({ cores }) => sum(cores.map(({ llc }) => llc.accesses))],
    ["30k misses", ({ cores }) => sum(cores.map(({ llc }) => llc.misses))],
  ])("ends an epoch after %s", async (epoch, count) => {
    const { samples } = await runCurves([cliff(12), cliff(3)], {
      policy: "static",
      epoch,
      epochs: 3,
    });
    expect(samples.map(count)).toEqual([30_000, 30_000, 30_000]);
  });

  it("ends an epoch that counts misses even if there are none", async () => {
    const { result } = await runCurves([cliff(2)], { epoch: "1 misses", epochs: 2 });
    expect(result.epochs).toBe(2);
  });

  it("shares overlapping masks by who misses, and leaves each core its own ways", async () => {
    const stream = (apki) => ({ apki, llc: [apki], ipc: [1] });
    const policy = "static:masks=0x0fff,0xfff0";
    const [{ cores }] = (await runCurves([stream(30), stream(10)], { policy, epochs: 1 })).samples;
    // Four ways each, and the eight between them as three to one.
    expect(cores.map(({ occupancy }) => occupancy.lines / 2048)).toEqual([10, 6]);
  });

  it("fills added capacity over `refill` epochs, and loses capacity at once", async () => {
    const linear = { apki: 16, llc: Array.from({ length: 16 }, (_, i) => 15 - i) };
    const policy = scripted(
      { resizable: ["llc"] },
      llcWays(4),
      llcWays(13),
      [],
      [],
      [],
      llcWays(4),
    );
    const { samples } = await runCurves([linear], {
      policy,
      epochs: 6,
      set: { "plant.refill": 2 },
    });
    expect(samples.map(({ cores }) => Math.round(mpki(cores[0])))).toEqual([12, 9, 6, 3, 3, 12]);
  });

  it("misses under a gap where its shadow tags promise hits", async () => {
    const options = { policy: "fixed:llc=6", epochs: 1, set: { "plant.gap": 0.5 } };
    const [{ cores }] = (await runCurves([cliff(4)], options)).samples;
    expect(cores[0].umon.hits.findIndex((hits) => hits > 0)).toBe(3);
    expect(cores[0].umon.misses).toBe(0);
    expect(mpki(cores[0])).toBeCloseTo(10, 2);
  });

  it.each([
    [[{ curves: cliff(2) }, { workload: "loop" }], {}, /curves cannot share a machine/],
    [[{ curves: { llc: [1] } }], {}, /core 0: a phase of curves needs apki/],
    [[{ curves: { apki: 1, llc: [-1] } }], {}, /core 0: llc is \[-1\], but must be a list/],
    [[{ curves: cliff(2, { dirt: 1 }) }], {}, /no setting "dirt". Did you mean dirty/],
    [[{ curves: cliff(2, { epochs: 1, instructions: 1 }) }], {}, /not both/],
    [
      [{ curves: [2, 3].map((ways) => cliff(ways, { instructions: 1 })) }],
      {},
      /more than 10,000 phases/,
    ],
    [[{ curves: [] }], {}, /have no phase/],
    [[{ workload: "loop" }], { set: { "plant.gap": 0.5 } }, /only curves have it/],
    [
      [{ curves: cliff(2) }],
      { monitor: ["plru-way-counters"], set: { "llc.replacement": "plru" } },
      /the monitor plru-way-counters cannot be derived/,
    ],
  ])("refuses %j with %j", async (cores, options, message) => {
    await expect(runCurves([], { cores, ...options })).rejects.toThrow(message);
  });
});
