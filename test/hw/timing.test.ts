import fc from "fast-check";
import { describe, expect, it } from "vitest";
import * as arbitrary from "../support/arbitraries.js";
import { Kind, load, machineWith, simulate, times } from "../support/machine.js";
import { SlowMachine } from "../support/slow-machine.js";

/** 4 + 8 + 20 cycles of lookups, and 100 ns at 2 GHz. */
const MISS = 232;
/** 64 bytes at 12.8 GB/s. */
const BURST = 10;
const CHAINED = { sources: 1, destinations: 1 };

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
      { kind: Kind.Store, address: 0n, sources: 2, destinations: 1 },
    ];
    expect(await cycles(times(8, node).flat())).toBe(8 * MISS + 1);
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

  it("equals the slow model in every count and cycle, whatever the epoch and the batches", async () => {
    // Only an inclusive LLC can tell how far a core has run ahead.
    const exact = arbitrary.workedMachine.filter(
      ({ description }) => description.cores === 1 || description.llc.inclusion !== "inclusive",
    );
    await fc.assert(
      fc.asyncProperty(
        exact,
        arbitrary.clock,
        fc.constantFrom(1, 7, 1000),
        async (given, clock, perBatch) => {
          const { description, command, traces } = given;
          const slow = new SlowMachine(description);
          if (command) slow.apply(command);
          const { cores } = await simulate(description, traces, { clock, perBatch, command });
          // Another core can evict a dirty line in the moments that a core has run ahead.
          const comparable = ({ llc, memory, ...rest }) =>
            traces.length === 1
              ? { llc, memory, ...rest }
              : { ...rest, misses: llc.misses, reads: memory.reads };
          expect(cores.map(comparable)).toEqual(slow.run(traces).map(comparable));
        },
      ),
      { numRuns: 200 },
    );
  });
});
