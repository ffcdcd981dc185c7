import fc from "fast-check";
import { describe, expect, it } from "vitest";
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

  it("measures the same instructions of every core, and no epoch has a negative count", async () => {
    await fc.assert(
      fc.asyncProperty(
        arbitrary.workedMachine,
        arbitrary.clock,
        fc.nat(300),
        fc.integer({ min: 1, max: 300 }),
        async ({ description, command, traces }, clock, warmup, count) => {
          const instructions = traces.map(() => count);
          const run = (perBatch) =>
            simulate(description, traces, { clock, warmup, instructions, command, perBatch });
          const { cores, epochs } = await run(1000);
          const warming = epochs.filter((epoch) => epoch.warmup);
          for (const core of traces.keys()) {
            expect(total(warming, ({ sample }) => sample.cores[core].instructions)).toBe(warmup);
            expect(cores[core].instructions).toBe(count);
          }
          expect(JSON.stringify(epochs)).not.toMatch(/:-|null/);
          expect((await run(3)).epochs).toEqual(epochs);
        },
      ),
    );
  });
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
