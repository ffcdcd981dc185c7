import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { energyOf } from "../../hw/contract/energy.js";
import { run } from "../../src/index.js";
import { drive, prepare } from "../support/controller.js";
import { times } from "../support/machine.js";

const BIG = { "llc.size": "32MiB" };
const LINES = 2 ** 19;

/**
 * A core with a CPI of 0.5, and 200 cycles more for each miss. Its sampler always reports a reuse
 * distance of `distance`; `missesIn` says what share of its accesses really miss in so many lines.
 */
function plantOf(
  { machine },
  { distance = 0, missesIn = () => 0, accessRate = 0.01, heat = () => 1, cpi = () => 0.5 },
) {
  return ({ mhz, active, cores: [core] }, epoch) => {
    const [instructions, accesses] = [LINES / accessRate, LINES];
    const misses = accesses * missesIn(active.llc.sets * active.llc.ways);
    const cycles = instructions * cpi(epoch) + (misses * 200 * mhz) / 2000;
    const counts = {
      instructions,
      cycles,
      llc: { accesses, misses, writebacks: 0 },
      memory: { reads: misses, writes: 0 },
    };
    const sample = { seconds: cycles / mhz / 1e6, mhz, active, cores: [{ ...core, ...counts }] };
    const energy = energyOf(machine, sample);
    return {
      ...sample,
      energy: { ...energy, joules: energy.joules * heat(mhz) },
      "reuse-sampler": {
        distances: times(distance + 1, (d) => (d === distance ? 1000 : 0)),
        infinite: 0,
      },
      "cpi-regression": { n: 0, x: 0, y: 0, xx: 0, xy: 0 },
    };
  };
}

async function stepsOf(parameters, epochs, workload) {
  const policy = await prepare(`cache-power-budgeting:warmupEpochs=0,${parameters}`, 1, BIG);
  return drive(policy, epochs, plantOf(policy.setup, workload));
}

const megabytes = ({ active }) => (active.llc.sets * active.llc.ways) / 2 ** 14;
const story = (steps) => steps.map((step) => `${step.state} ${megabytes(step)} ${step.mhz}`);
const belowFull = (lines) => Number(lines < LINES);

describe("cache-power-budgeting", () => {
  it("jumps to the smallest cache and the top frequency, verifies that, and stays", async () => {
    const steps = await stepsOf("holdOff=0", 4, {});
    expect(story(steps)).toEqual([
      "baseline 32 2000",
      "verifying 2 2500",
      ...times(3, () => "budgeted 2 2500"),
    ]);
    expect(steps[1].commands.map(({ type }) => type)).toEqual(["resize", "frequency"]);
  });

  it("stays at the baseline when the workload needs the whole cache, or the gain is too small", async () => {
    const needy = await stepsOf("holdOff=0", 5, { distance: 170, missesIn: belowFull });
    const modest = await stepsOf("maxBoost=1.02", 5, {});
    for (const steps of [needy, modest])
      expect(new Set(story(steps))).toEqual(new Set(["baseline 32 2000"]));
  });

  it("retries for ever under a lasting misprediction, lowering the frequency before the cache grows", async () => {
    const steps = await stepsOf("holdOff=0", 40, { missesIn: belowFull });
    expect(story(steps).slice(1)).toEqual(
      times(20, () => ["verifying 2 2500", "baseline 32 2000"]).flat(),
    );
    expect(steps[2].commands.map(({ type }) => type)).toEqual(["frequency", "resize"]);
  });

  it("retries ever more rarely with a hold-off", async () => {
    const steps = await stepsOf("holdOff=8", 1600, { missesIn: belowFull });
    const rates = [100, 400, 1600].map(
      (end) =>
        steps.slice(end / 4, end).filter(({ state }) => state === "verifying").length /
        (0.75 * end),
    );
    expect(rates[1]).toBeLessThan(rates[0] / 1.5);
    expect(rates[2]).toBeLessThan(rates[1] / 2);
  });

  it("reverts from budgeted, too, when a phase is slower than foretold", async () => {
    const steps = await stepsOf("holdOff=0", 5, { cpi: (epoch) => (epoch < 3 ? 0.5 : 1) });
    expect(steps.map(({ state }) => state)).toEqual([
      "baseline",
      "verifying",
      "budgeted",
      "budgeted",
      "baseline",
      "verifying",
    ]);
  });

  it.each([
    [true, [2500, 2480, 2460]],
    [false, [2500, 2500, 2480]],
  ])("with strict=%s throttles after an overshoot", async (strict, frequencies) => {
    const steps = await stepsOf(`strict=${strict},minGain=0.1`, 12, {
      heat: (mhz) => (mhz > 2440 ? 2 : 1),
    });
    expect(steps.slice(1, 4).map(({ mhz }) => mhz)).toEqual(frequencies);
    expect(story(steps).at(-1)).toBe("budgeted 2 2440");
  });

  it("ignores an epoch at the start and after a change", async () => {
    const steps = await stepsOf("warmupEpochs=1", 4, {});
    expect(steps.map(({ state }) => state)).toEqual([
      "baseline",
      "baseline",
      "verifying",
      "verifying",
      "budgeted",
    ]);
  });

  it("holds the first interval's power as its budget if told to", async () => {
    const busier = { cpi: (epoch) => (epoch === 0 ? 4 : 0.25) };
    const last = async (watts) => (await stepsOf(`watts=${watts}`, 9, busier)).at(-1).mhz;
    expect(await last("baseline")).toBe(2500);
    expect(await last("first")).toBeLessThan(2500);
  });

  it("moves to what fits whatever the gain, and below the nominal frequency only if allowed", async () => {
    const needy = { distance: 170, missesIn: belowFull };
    expect(megabytes((await stepsOf("watts=5", 6, needy)).at(-1))).toBeLessThan(32);
    expect((await stepsOf("watts=2.5", 6, {})).at(-1).mhz).toBe(2000);
    expect((await stepsOf("watts=2.5,minBoost=0.5", 6, {})).at(-1).mhz).toBeLessThan(2000);
  });

  it("on any steady, well-predicted workload moves once at most, and ends within its budget", async () => {
    const policy = await prepare("cache-power-budgeting:warmupEpochs=0", 1, BIG);
    const { machine } = policy.setup;
    fc.assert(
      fc.property(
        fc.nat(1),
        fc.integer({ min: 1, max: 300 }),
        fc.integer({ min: 25, max: 400 }),
        (distance, rate, cpi) => {
          const plant = plantOf(policy.setup, {
            distance,
            accessRate: rate / 1000,
            cpi: () => cpi / 100,
          });
          const steps = drive(policy, 6, plant);
          const [first, last] = [steps[0], steps[6]].map(
            (setting) => energyOf(machine, plant(setting, 0)).watts,
          );
          expect(steps.filter(({ commands }) => commands.length > 0).length).toBeLessThanOrEqual(1);
          expect([steps[6].mhz >= 2000, steps[6].mhz <= 2500, last <= first]).toEqual([
            true,
            true,
            true,
          ]);
        },
      ),
      { numRuns: 15 },
    );
  });

  it.each([
    [{ "dvfs.mhz": "1000,2000" }, "Add one to dvfs.mhz"],
    [{ "reuse.groups": 256 }, "128 sets, so reuse.groups"],
  ])("refuses a machine with %j", async (set, reason) => {
    await expect(prepare("cache-power-budgeting", 1, set)).rejects.toThrow(reason);
  });

  it("waits for a refill on the machine, rather than taking it for a misprediction", async () => {
    const states = [];
    const { mhz } = await run({
      ...{ cores: [{ workload: "uniform:size=400KiB,gap=3" }], policy: "cache-power-budgeting" },
      ...{
        set: { "llc.size": "8MiB", "energy.llc.leakageMw": 9000 },
        instructions: "3M",
        epoch: "20k",
      },
      onEpoch: ({ state }) => states.push(state),
    });
    expect(states.filter((state, i) => state !== states[i - 1])).toEqual([
      "baseline",
      "verifying",
      "budgeted",
    ]);
    expect(mhz).toBeGreaterThan(2100);
  });
});
