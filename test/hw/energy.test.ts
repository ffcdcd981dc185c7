import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { energyOf, joulesOf } from "../../hw/contract/energy.js";
import { run } from "../../src/index.js";
import { machineWith, NO_PRIVATE_CACHES } from "../support/machine.js";

const cache = (accesses, misses = 0, writebacks = 0) => ({ accesses, misses, writebacks });
const idle = { instructions: 0, cycles: 0, llc: cache(0) };

describe("energy", () => {
  it("gives Kotera's formula: 25 µJ and 250 µJ for 8 of 32 ways, plus what gating does not save", () => {
    const activity = {
      seconds: 0.01,
      active: { llc: { sets: 512, ways: 8 } },
      cores: [{ ...idle, llc: cache(100_000) }],
    };
    const withTable = (llc) =>
      energyOf(
        machineWith({ ...NO_PRIVATE_CACHES, llc: { size: "1MiB", ways: 32 }, energy: { llc } }),
        activity,
      ).parts.llc;
    const array = withTable({ accessNj: 1, leakageMw: 100, fixedDynamic: 0 });
    expect(array.dynamicJoules).toBeCloseTo(25e-6, 12);
    expect(array.staticJoules).toBeCloseTo(250e-6, 12);
    const withOther = withTable({
      accessNj: 2,
      leakageMw: 125,
      fixedDynamic: 0.5,
      fixedLeakage: 0.2,
    });
    expect(joulesOf(withOther)).toBeCloseTo(275e-6 + 100e-6 + 250e-6, 12);
  });

  it("adds up every part as the model says, with dynamic energy by V² and leakage by V and heat", () => {
    const machine = machineWith({ dvfs: { mhz: "2000,3000", volts: "1,1.2" } });
    const core = {
      ...{ instructions: 1000, cycles: 0, memory: { reads: 8, writes: 2 } },
      ...{
        l1i: cache(1000, 1),
        l1d: cache(300, 40, 10),
        l2: cache(41, 20, 5),
        llc: cache(20, 8, 2),
      },
    };
    const { parts, joules, watts, cacheJoules } = energyOf(machine, {
      seconds: 1e-6,
      mhz: 3000,
      cores: [core],
    });
    const root = Math.sqrt(2 / 16);
    const nanojoules = {
      cores: [500, 1000 * 0.3],
      l1i: [63.8, 1000 * 0.099 + 0.483],
      l1d: [63.8, 310 * 0.396 + 40 * 0.483],
      l2: [233, 46 * 0.258 + 30 * 0.279],
      llc: [1903.5 / 8, (22 * 4.38 + 13 * 6.6) * root],
    };
    let onChip = 0;
    for (const [name, [leaked, switched]] of Object.entries(nanojoules)) {
      expect(parts[name].staticJoules * 1e9, name).toBeCloseTo(leaked * (1.2 + 15 * 0.015), 2);
      expect(parts[name].dynamicJoules * 1e9, name).toBeCloseTo(switched * 1.44, 2);
      onChip += leaked * 1.425 + switched * 1.44;
    }
    expect(joules * 1e9).toBeCloseTo(onChip + 500 + 200, 2);
    expect(watts * 1e-6).toBeCloseTo(joules, 15);
    expect(cacheJoules * 1e9).toBeCloseTo(onChip - 500 * 1.425 - 300 * 1.44, 2);
  });

  it("never falls with more activity, time, voltage or powered capacity", () => {
    const machine = machineWith({}, 1);
    const amounts = fc.array(fc.nat(1e6), { minLength: 12, maxLength: 12 });
    const steps = fc.tuple(fc.nat(17), fc.nat(3), fc.nat(3), fc.nat(7));
    const joulesOfBoth = (n, [point, l1d, l2, llc]) =>
      energyOf(machine, {
        seconds: n[0] * 1e-9,
        mhz: machine.dvfs.mhz[point],
        active: { llc: { sets: 2048, ways: 1 + llc } },
        cores: [
          {
            ...{ instructions: n[1], cycles: 0, memory: { reads: n[2], writes: n[3] } },
            ...{
              l1d: cache(n[4], n[5], n[6]),
              l2: cache(n[7], n[8]),
              llc: cache(n[9], n[10], n[11]),
            },
            active: { l1d: { sets: 64, ways: 1 + l1d }, l2: { sets: 512, ways: 1 + l2 } },
          },
        ],
      }).joules;
    fc.assert(
      fc.property(amounts, steps, fc.nat(15), fc.nat(4), (counts, setting, which, more) => {
        const raised = [...counts, ...setting].map((value, i) =>
          i === which ? value + more : value,
        );
        expect(joulesOfBoth(raised.slice(0, 12), raised.slice(12))).toBeGreaterThanOrEqual(
          joulesOfBoth(counts, setting),
        );
      }),
      { numRuns: 500 },
    );
  });

  it("has a default table that follows the sizes, and keeps what a user gives", () => {
    const table = (settings) => machineWith(settings).energy;
    expect(table({}).llc.leakageMw).toBeCloseTo(238, 0);
    expect(table({ "llc.size": "16MiB" }).llc).toMatchObject({
      accessNj: 4.38,
      fillNj: 6.6,
      leakageMw: 1903.5,
    });
    expect(table({ "llc.size": "32MiB" }).llc.leakageMw).toBe(3807);
    expect(table({ "llc.size": "32MiB", "energy.llc.leakageMw": 5 }).llc.leakageMw).toBe(5);
  });

  it("charges a result for the measured instructions, and shows a controller the overrun too", async () => {
    let seen = 0;
    const { energy } = await run({
      cores: [{ workload: "loop:size=1KiB" }, { workload: "stream" }],
      instructions: "100k",
      onEpoch: ({ sample }) => {
        seen += sample.energy.parts.cores.dynamicJoules;
      },
    });
    expect(energy.parts.cores.dynamicJoules).toBeCloseTo(200_000 * 0.3e-9, 12);
    expect(energy.running.watts).toBeGreaterThan(1.2 * energy.watts);
    expect(seen).toBeGreaterThan(3 * energy.parts.cores.dynamicJoules);
  });
});
