import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { run } from "waykeeper";
import {
  CLASSES,
  classOf,
  classParameters,
  setsFor,
} from "../../controllers/policies/sets/classes.js";
import { drive, prepare } from "../support/controller.js";
import { sum, times } from "../support/machine.js";

const DEFAULTS = classParameters.parse({});
const classAt = (traffic, misses, decays) => classOf({ traffic, misses, decays }, DEFAULTS);

describe("the set classifier", () => {
  it.each([
    [0.003, 0.6, 0.6, "harmful"],
    [0.006, 0.5, 0, "harmful"],
    [0.01, 0.2, 0.1, "harmless"],
    [0.0009, 1, 1, "null"],
  ])("takes rates of %d, %d and %d as %s", (traffic, misses, decays, expected) => {
    expect(classAt(traffic, misses, decays)).toBe(expected);
  });

  it("has the whole table of classes", () => {
    const row = (traffic, decays) =>
      [0, 0.5, 0.75].map((misses) => CLASSES.indexOf(classAt(traffic, misses, decays))).join("");
    const rows = [0.001, 0.006].flatMap((traffic) =>
      [0, 0.5, 0.75].map((decays) => row(traffic, decays)),
    );
    expect(rows).toEqual(["111", "122", "233", "123", "333", "333"]);
  });

  it.each([
    [["harmless", "harmful", "harmless", "null"], 0, [819, 409, 820, 0]],
    [["very-harmful", "null", "very-harmful"], 0, [1024, 0, 1024]],
    [["null", "null"], 0, [1024, 1024]],
    [["harmless", "harmful"], 4, [1024, 512]],
    [["very-harmful", "null"], 4, [512, 0]],
  ])("gives %j under a floor of %i the sets %j", (classes, floor, expected) => {
    expect(setsFor(classes, 2048, floor)).toEqual(expected);
  });

  it("gives out all sets, and with a rising floor never more", () => {
    const classes = fc.array(fc.constantFrom(...CLASSES), { minLength: 1, maxLength: 32 });
    fc.assert(
      fc.property(classes, fc.integer({ min: 1, max: 3000 }), (given, sets) => {
        const powered = [0, 1 / 32, 0.5, 1, 2, 4].map((c) =>
          sum(setsFor(given, sets, c * given.length)),
        );
        expect([powered[0], powered[1], powered[5] <= sets / 2]).toEqual([sets, sets, true]);
        expect(powered).toEqual(powered.toSorted((a, b) => b - a));
      }),
    );
  });

  it("shuts a core with idle sets out, and lets it back as it misses: a cycle of period 2", async () => {
    const plant = ({ cores }) => ({
      cores: cores.map(({ sets }, core) => ({
        cycles: 1e6,
        llc: { accesses: 3000, misses: core === 0 ? 3000 : 0 },
        "set-decay": { decays: core === 0 ? sets : 0, looks: sets },
      })),
    });
    const steps = drive(await prepare("set-classifier", 2), 4, plant);
    expect(steps.map(({ cores }) => cores[0].sets)).toEqual([1024, 0, 1024, 0, 1024]);
  });
});

describe("sbp-controller", () => {
  /** The two ranges after each pair of miss rates. */
  async function setsAfter(rates, parameters = "") {
    const plant = (_, epoch) => ({
      cores: rates[epoch].map((misses) => ({ llc: { accesses: 100, misses } })),
    });
    const steps = drive(
      await prepare(`sbp-controller${parameters}`, rates[0].length),
      rates.length,
      plant,
    );
    return steps.slice(1).map(({ cores, state }) => [...cores.map(({ sets }) => sets), state]);
  }

  it("moves at a difference of 15 against a mean of 10, and holds at 8 against 11", async () => {
    const sets = await setsAfter(
      [...Array(5).fill([0, 10]), [30, 15], [20, 12], [21, 10]],
      ":strict=true",
    );
    expect(sets.slice(4).map(([a, b]) => [a, b])).toEqual([
      [512, 512],
      [520, 512],
      [520, 512],
      [528, 512],
    ]);
  });

  it("moves in every epoch of a steady difference: from the shared range, then from the other core", async () => {
    const sets = await setsAfter(Array(200).fill([9, 12]));
    expect([0, 1, 127, 128, 129, 199].map((epoch) => sets[epoch])).toEqual([
      [512, 512, "drawing"],
      [512, 520, "drawing"],
      [512, 1528, "drawing"],
      [512, 1536, "trading"],
      [504, 1544, "trading"],
      [8, 2040, "trading"],
    ]);
  });

  it.each([
    [
      [
        [7, 7],
        [7, 7],
      ],
      "",
      [512, 512],
    ],
    [
      [
        [14, 10],
        [10, 15],
      ],
      ":threshold=5",
      [512, 520],
    ],
    [[[20, 0]], ":threshold=5,shared=4", [1026, 1022]],
    [[[5, 50, 0, 9]], ":threshold=5,shared=0", [512, 520, 504, 512]],
  ])("after %j with %s has %j", async (rates, parameters, expected) => {
    expect((await setsAfter(rates, parameters)).at(-1).slice(0, -1)).toEqual(expected);
  });
});

describe("fewer powered sets", () => {
  const onLoop = (policy, set = {}) =>
    run({
      cores: times(2, () => ({ workload: "loop:size=16KiB,gap=200" })),
      policy,
      set,
      machine: "llc-only",
      instructions: "300k",
      epoch: "20k",
    });
  const leakage = ({ energy, seconds }) => energy.parts.llc.staticJoules / seconds;

  it("leak in proportion, and an access costs what it did", async () => {
    const [all, few] = [await onLoop("lru"), await onLoop("set-shutdown:sets=256")];
    expect([
      leakage(few) / leakage(all),
      few.energy.parts.llc.dynamicJoules / all.energy.parts.llc.dynamicJoules,
    ]).toEqual([expect.closeTo(1 / 8, 9), expect.closeTo(1, 9)]);
  });

  it("leak as CACTI has it for 64 of 512 sets, given its fixed part", async () => {
    const set = {
      llc: { size: "256KiB", ways: 8 },
      "energy.llc": { leakageMw: 326.363, fixedLeakage: 13 / 326.363 },
    };
    expect(1000 * leakage(await onLoop("set-shutdown:sets=64", set))).toBeCloseTo(52.2441, 0.5);
  });

  it("are those that energy-classifier leaves over", async () => {
    const [all, gated] = [await onLoop("lru"), await onLoop("energy-classifier:floor=4")];
    expect(gated.activeBytes.llc).toBeLessThan(all.activeBytes.llc * 0.7);
    expect(leakage(gated) / leakage(all)).toBeCloseTo(
      gated.activeBytes.llc / all.activeBytes.llc,
      9,
    );
  });
});
