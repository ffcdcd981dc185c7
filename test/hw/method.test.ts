import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { subtractCounts } from "../../hw/contract/counts.js";
import * as arbitrary from "../support/arbitraries.js";
import { load, machineWith, NO_PRIVATE_CACHES, simulate, sum, times } from "../support/machine.js";

const loop = (lines, more = {}) => times(lines, (i) => load(i, more));
const total = (epochs, of) => sum(epochs.map(of));

describe("measurement", () => {
  it("leaves warm-up out, and measures the rest of the pass", async () => {
    const { cores, epochs } = await simulate(machineWith(), [[...loop(10), ...loop(15)]], {
      warmup: 10,
    });
    expect(epochs.map(({ warmup }) => warmup)).toEqual([true, false]);
    expect(cores[0]).toMatchObject({ instructions: 15, l1d: { accesses: 15, misses: 5 } });
  });

  it("measures a second pass after a warm-up of a whole one", async () => {
    const { cores, epochs } = await simulate(machineWith(), [loop(10)], { warmup: 10 });
    expect(cores[0]).toMatchObject({ instructions: 10, l1d: { misses: 0 } });
    expect(epochs.map(({ restarts }) => restarts[0])).toEqual([0, 1]);
  });

  it.each([
    [10, 0],
    [11, 1],
    [30, 2],
  ])("restarts a trace of 10 for %i instructions %i times", async (instructions, restarts) => {
    const { cores, epochs } = await simulate(machineWith(), [loop(10)], {
      instructions: [instructions],
    });
    expect(cores[0].l1d.accesses).toBe(instructions);
    expect(total(epochs, (epoch) => epoch.restarts[0])).toBe(restarts);
  });

  it("keeps a finished core running, without counting it", async () => {
    const traces = [loop(4), loop(100, { sources: 1, destinations: 1 })];
    const { cores, epochs } = await simulate(machineWith({}, 2), traces);
    expect(cores.map(({ instructions }) => instructions)).toEqual([4, 100]);
    expect(epochs[0].sample.cores[0].instructions).toBeGreaterThan(3 * cores[1].cycles);
  });

  it("counts a finished core that only hits up to the very end of the run", async () => {
    const traces = [loop(4), loop(100, { sources: 1, destinations: 1 })];
    const { epochs } = await simulate(machineWith({}, 2), [
      times(500, () => traces[0]).flat(),
      traces[1],
    ]);
    const { instructions, cycles, stalls } = epochs[0].sample.cores[0];
    expect(instructions / (cycles - stalls.memory)).toBeCloseTo(4, 1);
  });
});

describe("any run", () => {
  const runs = fc
    .record({
      worked: arbitrary.workedMachine,
      clock: arbitrary.clock,
      warmup: fc.nat(100),
      count: fc.integer({ min: 1, max: 100 }),
      isCoupled: fc.boolean(),
    })
    .map(({ worked: { description, command, traces }, count, ...options }) => ({
      description,
      traces,
      count,
      options: { ...options, command, instructions: traces.map(() => count) },
    }));
  const always = (holds, numRuns = 40) => fc.assert(fc.asyncProperty(runs, holds), { numRuns });
  const stallOf = ({ stalls }) => stalls.llc + stalls.memory;

  it("splits what a core did into its warm-up, its measured instructions and the rest", () =>
    always(async ({ description, traces, count, options }) => {
      const { cores, epochs } = await simulate(description, traces, options);
      const warming = epochs.filter((epoch) => epoch.warmup);
      expect(epochs.map(({ sample }) => sample.warmup)).toEqual(
        epochs.map((_, i) => i < warming.length),
      );
      const warmed = traces.map((_, i) => total(warming, (e) => e.sample.cores[i].instructions));
      expect(Math.max(...warmed)).toBe(options.warmup);
      expect(cores.map(({ instructions }) => instructions)).toEqual(traces.map(() => count));
      const rest = epochs.map(({ sample, measured }) =>
        measured.map((own, core) => subtractCounts(sample.cores[core], own)),
      );
      expect(JSON.stringify([epochs, rest])).not.toMatch(/:-|null/);
      const inSmallBatches = await simulate(description, traces, { ...options, perBatch: 3 });
      expect(inSmallBatches.epochs).toEqual(epochs);
    }));

  it("measures the same work of a core under any partition, and alone", () =>
    always(async ({ description: given, traces, count, options }) => {
      // Another LLC reaches into the private caches.
      const description = { ...given, llc: { ...given.llc, inclusion: "non-inclusive" } };
      const work = async (more, own, others) => {
        const { cores } = await simulate({ ...description, ...more }, own, {
          ...options,
          ...others,
        });
        return cores.map(({ cycles, stalls, llc, llcEvents, prefetches, memory, ...counts }) => ({
          ...counts,
          requests: llc.accesses,
        }));
      };
      const unmanaged = [{ enforcement: undefined }, { command: undefined }];
      const together = await work({}, traces, {});
      expect(await work(unmanaged[0], traces, unmanaged[1])).toEqual(together);
      for (const [core, trace] of traces.entries()) {
        const alone = await work({ ...unmanaged[0], cores: 1 }, [trace], {
          ...unmanaged[1],
          instructions: [count],
        });
        expect(alone).toEqual([together[core]]);
      }
    }, 20));

  it("has no more stalls than cycles, and the last private level's misses are the LLC's accesses", () =>
    always(async ({ description, traces, options }) => {
      const { cores, epochs } = await simulate(description, traces, options);
      const { l1i, l1d, l2 } = description;
      const lastLevels = l2 ? ["l2"] : l1i && l1d ? ["l1i", "l1d"] : [];
      const passesMissesOn = lastLevels.length > 0 && (l2 ?? l1d).writePolicy === "write-back";
      for (const counts of epochs.flatMap(({ sample, measured }) => [
        ...sample.cores,
        ...measured,
      ])) {
        // Each cause is rounded by itself. A branch's is known only for a stretch of instructions.
        expect(stallOf(counts)).toBeLessThanOrEqual(counts.cycles + 2);
        if (!passesMissesOn) continue;
        expect(total(lastLevels, (level) => counts[level].misses)).toBe(counts.llc.accesses);
      }
      for (const own of cores) {
        const busy = Math.floor(own.instructions / description.core.width);
        expect(busy + stallOf(own) + own.stalls.branch).toBeLessThanOrEqual(own.cycles + 3);
      }
    }));

  it.each([false, true])("asks memory in the order of time, with barriers: %s", (hasBarriers) =>
    always(async ({ description: given, traces, options }) => {
      const barriers = hasBarriers ? traces.map((_, core) => 20 + 7 * core) : undefined;
      const description = { ...given, barriers };
      const asked = [];
      const watch = ({ llc: { memory } }) => {
        for (const name of ["read", "write"]) {
          const serve = memory.timing[name].bind(memory.timing);
          memory.timing[name] = (...given) => asked.push(given.at(-1)) && serve(...given);
        }
      };
      const { cores } = await simulate(description, traces, { ...options, watch });
      expect(asked.length).toBeGreaterThanOrEqual(total(cores, ({ memory }) => memory.reads));
      expect(asked.filter((time, i) => time < asked[i - 1])).toEqual([]);
    }),
  );
});

describe.each([false, true])("warm-up, with coupled stages: %s,", (isCoupled) => {
  /** The first core runs from its L1D at the full width. Each of the second's loads waits for the last. */
  const traces = [[load(0)], loop(5000, { sources: 1, destinations: 1 })];
  const clock = { length: 100, unit: "cycles" };
  const run = (options, settings = {}, programs = traces) =>
    simulate(machineWith(settings, programs.length), programs, { isCoupled, clock, ...options });
  const ratesOf = (epochs, core) => epochs.map(({ sample }) => sample.cores[core].instructions);

  it("keeps no core waiting", async () => {
    const { epochs } = await run(
      { warmup: 1000, instructions: [100, 100], clock: { length: 5000, unit: "cycles" } },
      { "memory.latencyNs": 0 },
    );
    const later = epochs.slice(1).map(({ sample }) => sample.cores[0].ipc);
    expect(later.length).toBeGreaterThan(5);
    expect(Math.min(...later)).toBeCloseTo(4, 1);
  });

  it("ends with the first core's, and the other is measured only from its own", async () => {
    const { epochs, cores } = await run(
      { warmup: 1000, instructions: [400, 10] },
      { "core.rob": 8, "memory.latencyNs": 0 },
    );
    const warming = epochs.filter(({ warmup }) => warmup);
    expect(sum(ratesOf(warming, 0))).toBe(1000);
    const first = epochs.findIndex(({ warmup, measured }) => !warmup && measured[1].cycles > 0);
    expect(first).toBeGreaterThan(warming.length + 100);
    expect(sum(ratesOf(epochs.slice(0, first), 1))).toBeLessThanOrEqual(1000);
    expect(sum(ratesOf(epochs.slice(0, first + 1), 1))).toBeGreaterThanOrEqual(1000);
    expect(cores[1]).toMatchObject({ instructions: 10, llc: { misses: 10 } });
  });

  it("ends with the last core's in a run of so many epochs, which measures all for that time", async () => {
    const { epochs, cores } = await run({ warmup: 200, epochs: 3, instructions: [1e9, 1e9] });
    const warming = epochs.filter(({ warmup }) => warmup);
    expect(sum(ratesOf(warming, 1))).toBe(200);
    expect(new Set(ratesOf(warming, 0).slice(4, -1))).toEqual(new Set([400]));
    expect(cores).toMatchObject([{ instructions: 1200, cycles: 300 }, { cycles: 300 }]);
  });

  it.each([{ instructions: [4000, 2000, 10] }, { instructions: [1e9, 1e9, 1e9], epochs: 40 }])(
    "adds nothing to the iterations of threads beside a slow core, for %j",
    async (length) => {
      const programs = [
        [load(0)],
        [...loop(2, { sources: 1, destinations: 1 }), load(0, { instructions: 1e7 })],
        traces[1],
      ];
      const { epochs } = await run(
        { warmup: 50, ...length },
        { barriers: [2000, 1000, 0] },
        programs,
      );
      const iterations = epochs
        .map(({ sample }) => sample.cores.map(({ barriers }) => barriers))
        .filter(([{ passed }]) => passed > 0);
      expect(iterations.length).toBeGreaterThan(5);
      // Each thread drains its window at the barrier, which takes up to one hit in the L1D.
      const near = (cycles) => expect.closeTo(cycles, -1);
      for (const threads of iterations) {
        expect(threads).toMatchObject([
          { passed: 1, computeCycles: near(500), waitCycles: 0 },
          { passed: 1, computeCycles: near(250), waitCycles: near(250) },
          undefined,
        ]);
      }
    },
  );
});

describe("the epoch clock", () => {
  const traces = [times(900, (i) => load(i % 450, { instructions: 3 })), loop(700)];

  it.each([
    ["cycles", ({ cores }) => cores[0].cycles],
    ["instructions", ({ cores }) => total(cores, (core) => core.instructions)],
    ["accesses", ({ cores }) => total(cores, (core) => core.llc.accesses)],
    ["misses", ({ cores }) => total(cores, (core) => core.llc.misses)],
  ])("ends every epoch but the last after exactly 97 %s", async (unit, lengthOf) => {
    const description = machineWith(NO_PRIVATE_CACHES, 2);
    const { epochs } = await simulate(description, traces, { clock: { length: 97, unit } });
    const lengths = epochs.map(({ sample }) => lengthOf(sample));
    expect(lengths.length).toBeGreaterThan(10);
    expect(new Set(lengths.slice(0, -1))).toEqual(new Set([97]));
    expect(lengths.at(-1)).toBeLessThanOrEqual(97);
  });

  it.each(["instructions", "accesses", "misses"])(
    "adds no empty epoch when %s come out even",
    async (unit) => {
      const { epochs } = await simulate(machineWith(), [loop(100)], {
        clock: { length: 25, unit },
      });
      expect(epochs.map(({ measured }) => measured[0].llc.accesses)).toEqual([25, 25, 25, 25]);
    },
  );
});
