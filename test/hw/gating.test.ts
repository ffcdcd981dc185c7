import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { judgeCommand } from "../../hw/commands/legality.js";
import * as arbitrary from "../support/arbitraries.js";
import { buildCaches, buildLlc, perform } from "../support/caches.js";
import {
  Kind,
  load,
  machineWith,
  NO_PRIVATE_CACHES,
  simulate,
  sum,
  times,
} from "../support/machine.js";

const ALL = ["l1i", "l1d", "l2", "llc"];

function everyCache({ llc, cores }) {
  const own = cores.flatMap((caches, core) =>
    ["l1i", "l1d", "l2"].map((level) => [caches[level], core]),
  );
  return [[llc], ...own.filter(([cache]) => cache)];
}

/** Each line that is dirty in any cache, as `core:address`. */
function dirtyLines(caches) {
  return new Set(
    everyCache(caches).flatMap(([{ array }, core]) =>
      [...array.dirty.keys()]
        .filter((slot) => array.dirty[slot])
        .map((slot) => `${core ?? array.owners[slot]}:${array.highs[slot]}:${array.tags[slot]}`),
    ),
  );
}

const anySteps = fc
  .tuple(arbitrary.stepsWith(false), fc.constantFrom("highest", "random"))
  .map(([[description, list], pick]) => [
    { ...description, gating: { pick, walkCycles: 1 } },
    list,
  ]);

describe("gating", () => {
  it("loses no dirty data: a dirty line stays dirty somewhere, or is written to memory", () => {
    let written = 0;
    fc.assert(
      fc.property(anySteps, ([description, list]) => {
        const caches = buildCaches(description);
        const writes = () => times(description.cores, (core) => caches.counts(core).memory.writes);
        for (const step of list) {
          if (step.kind) perform(caches, step, 0);
          if (!step.command) continue;
          const [before, writesBefore] = [dirtyLines(caches), writes()];
          caches.apply(step.command);
          const after = dirtyLines(caches);
          expect([...after].filter((line) => !before.has(line))).toEqual([]);
          for (const [core, count] of writes().entries()) {
            const gone = [...before].filter(
              (line) => line.startsWith(`${core}:`) && !after.has(line),
            );
            expect(count - writesBefore[core]).toBeGreaterThanOrEqual(gone.length);
            written += gone.length;
          }
        }
      }),
      { numRuns: 150 },
    );
    expect(written).toBeGreaterThan(100);
  });

  it("leaves no line in a gated way, none in the wrong set, and none in a way of another owner", () => {
    fc.assert(
      fc.property(anySteps, ([description, list]) => {
        const caches = buildCaches(description);
        const strays = [];
        for (const step of list) {
          if (step.kind) perform(caches, step, 0);
          else if (step.command) caches.apply(step.command);
          for (const [{ array, gates, enforcement }] of everyCache(caches)) {
            const on = gates.powered.toArray();
            for (const [slot, tag] of array.tags.entries()) {
              if (tag === 0) continue;
              const [set, way] = [Math.floor(slot / array.ways), slot % array.ways];
              const owned =
                description.enforcement === "way-ownership" &&
                enforcement?.candidates(set, array.owners[slot]);
              const isPlaced = (owned ? owned.toArray() : on).includes(way) && on.includes(way);
              if (!isPlaced || array.setOf(tag, array.highs[slot]) !== set) strays.push(slot);
            }
          }
        }
        expect(strays).toEqual([]);
      }),
      { numRuns: 150 },
    );
  });

  it("takes the highest ways first, whatever their recency, and wakes them empty", () => {
    const caches = buildLlc({ ways: 4 });
    for (const line of [0, 1, 2, 3]) caches.load(0, line);
    caches.apply({ type: "resize", level: "llc", ways: 2 });
    caches.apply({ type: "resize", level: "llc", ways: 4 });
    expect([0, 1, 2, 3].map((line) => caches.holds(0, line))).toEqual([true, true, false, false]);
  });

  it("picks any way when told to pick at random", () => {
    const caches = buildLlc({ ways: 4, settings: { "gating.pick": "random" } });
    const gated = times(40, () => {
      caches.apply({ type: "resize", level: "llc", ways: 3 });
      const on = caches.llc.gates.powered.toArray();
      caches.apply({ type: "resize", level: "llc", ways: 4 });
      return 6 - sum(on);
    });
    expect(new Set(gated)).toEqual(new Set([0, 1, 2, 3]));
  });

  it("keeps just the lines whose set is the same under another set count", () => {
    const caches = buildLlc({ sets: 4, ways: 2 });
    for (let line = 0; line < 8; line++) caches.load(0, line);
    caches.apply({ type: "resize", level: "llc", sets: 2, ways: 2 });
    expect(times(8, (line) => line).filter((line) => caches.holds(0, line))).toEqual([0, 1, 4, 5]);
  });

  it("flushes only the way that changes hands", () => {
    const caches = buildLlc({ ways: 4, cores: 2, enforcement: "way-ownership" });
    caches.apply({ type: "way-quotas", ways: [2, 2] });
    for (const core of [0, 1]) for (const line of [0, 1]) caches.load(core, line);
    caches.apply({ type: "way-quotas", ways: [1, 3] });
    expect([...caches.llc.lines]).toEqual([1, 2]);
  });
});

/** Cycles of a program that always hits, with commands after its second epoch. */
async function cyclesWith(settings, commands, cores = 1) {
  const trace = times(20_000, () => load(0, { instructions: 4 }));
  const description = machineWith({ "memory.latencyNs": 0, ...settings }, cores, undefined, ALL);
  const after = ({ epoch }) => commands[epoch - 1];
  const run = await simulate(
    description,
    times(cores, () => trace),
    { clock: { length: 5000, unit: "cycles" }, after },
  );
  return run.cores.map(({ cycles }) => cycles);
}

describe("a reconfiguration", () => {
  const extra = async (settings, commands, cores?) => {
    const plain = await cyclesWith(settings, [], cores);
    return (await cyclesWith(settings, commands, cores)).map(
      (cycles, core) => cycles - plain[core],
    );
  };
  const resize = (level, ways, more = {}) => [{ type: "resize", level, ways, ...more }];

  it("stalls its core for Choi's 64 cycles a way of the L1, and 512 of the L2", async () => {
    expect(await extra({}, [resize("l1d", 5, { core: 1 })], 2)).toEqual([0, 3 * 64]);
    expect(await extra({}, [resize("l2", 7)], 2)).toEqual([512, 512]);
    expect(await extra({}, [[...resize("l1d", 7), ...resize("l2", 7)]])).toEqual([64 + 512]);
  });

  it("takes the wake-up time for each way that comes on", async () => {
    const settings = { "gating.walkCycles": 0, "l1d.wakeCycles": 110 };
    expect(await extra(settings, [resize("l1d", 5), resize("l1d", 8)])).toEqual([330]);
  });

  it("keeps the LLC's accesses waiting, but not a core that has none", async () => {
    expect(await extra({}, [resize("llc", 15)])).toEqual([0]);
    const [waited] = await extra({ ...NO_PRIVATE_CACHES, "llc.latency": 1 }, [resize("llc", 15)]);
    // The core runs on until its window of 128 is full, at 4 instructions a cycle.
    expect(waited).toBeGreaterThanOrEqual(2048 - 128 / 4);
    expect(waited).toBeLessThanOrEqual(2048);
  });

  it("is free before the run", async () => {
    const trace = times(100, () => load(0));
    const description = machineWith({}, 1, undefined, ALL);
    const [plain, small] = await Promise.all(
      [undefined, resize("l1d", 1)[0]].map((command) =>
        simulate(description, [trace], { command }),
      ),
    );
    expect(small.cores[0].cycles).toBe(plain.cores[0].cycles);
  });

  it("cannot stop the cores for good, even in every one of very short epochs", async () => {
    const after = ({ epoch }) => [{ type: "frequency", mhz: epoch % 2 ? 2000 : 2500 }];
    const trace = times(400, () => load(0));
    const { cores } = await simulate(machineWith(), [trace], {
      clock: { length: 10, unit: "cycles" },
      after,
    });
    expect(cores[0].instructions).toBe(400);
  });

  it("fetches again a line that a smaller L1I has lost", async () => {
    const code = times(4000, (i) => ({
      kind: Kind.Fetch,
      address: BigInt(64 * 17 + (i % 16) * 4),
      size: 4,
    }));
    const after = ({ epoch }) => (epoch === 0 ? resize("l1i", 8, { sets: 16 }) : []);
    const options = { clock: { length: 500, unit: "cycles" }, after };
    const { cores } = await simulate(machineWith({}, 1, undefined, ["l1i"]), [code], options);
    expect(cores[0].l1i).toEqual({ accesses: 4000, misses: 2, writebacks: 0 });
  });
});

describe("DVFS", () => {
  const chase = times(1000, (i) => load(i, { sources: 1, destinations: 1 }));
  const spin = times(50_000, () => load(0, { instructions: 40 }));
  const secondsAt = async (trace, mhz) => {
    const { epochs } = await simulate(machineWith(), [trace], {
      command: { type: "frequency", mhz },
    });
    return sum(epochs.map(({ sample }) => sample.seconds));
  };

  it("speeds up computing by the whole ratio, while memory keeps its nanoseconds", async () => {
    expect((await secondsAt(spin, 2000)) / (await secondsAt(spin, 2500))).toBeCloseTo(1.25, 3);
    for (const mhz of [1000, 2000, 2500]) {
      const nanosecondsEach = 100 + (32 * 1000) / mhz;
      expect((await secondsAt(chase, mhz)) * 1e6).toBeCloseTo(nanosecondsEach, 1);
    }
  });

  it("stalls all cores for the transition time, unless the frequency is the same", async () => {
    const to = (mhz) => cyclesWith({ "dvfs.transitionNs": 400 }, [[{ type: "frequency", mhz }]], 2);
    const plain = await cyclesWith({}, [], 2);
    expect(await to(2000)).toEqual(plain);
    expect(await to(2500)).toEqual(plain.map((cycles) => cycles + 1000));
  });

  it("has a default table from below the nominal frequency to over 25% above it, at any nominal", () => {
    for (const nominal of [2000, 1333, 3456.7]) {
      const { mhz, volts } = machineWith({ "core.mhz": nominal }).dvfs;
      expect([mhz[0] < nominal, mhz.at(-1) >= 1.25 * nominal]).toEqual([true, true]);
      expect(volts[mhz.indexOf(nominal)]).toBe(0.9);
    }
  });

  it("gives Sen and Wood's operating points", () => {
    const { volts } = machineWith({ "core.mhz": 2132, "dvfs.mhz": "2132,2332,2532,2665" }).dvfs;
    expect(volts.map((value) => value.toFixed(3))).toEqual(["0.900", "0.950", "1.000", "1.033"]);
  });

  it.each([
    [{ "dvfs.mhz": "1000,3000" }, "core.mhz is 2000, which is not in the table"],
    [{ "dvfs.mhz": "2000,1000" }, "rising order"],
    [{ "dvfs.mhz": "1000,2000", "dvfs.volts": "1" }, "needs one for each of the 2"],
    [{ "dvfs.mhz": "1000,2000", "dvfs.volts": "1,0.9" }, "must not fall"],
    [{ "dvfs.volts": "1" }, "needs dvfs.mhz"],
  ])("refuses the table %j", (settings, message) => {
    expect(() => machineWith(settings)).toThrow(message);
  });
});

describe("the judge of commands", () => {
  const machine = machineWith({ l2: "none" }, 2, undefined, ["l1d", "llc"]);
  const partitioned = machineWith({}, 2, "way-mask");

  it.each([
    [
      { type: "frequency", mhz: 2510 },
      machine,
      "not in the table dvfs.mhz; nearest: 2500 and 2520",
    ],
    [{ type: "frequency", mhz: "2500" }, machine, 'the text "2500"'],
    [{ type: "frequency", mhz: Number.NaN }, machine, "NaN MHz is not in the table"],
    [{ type: "resize", level: "l3", ways: 1 }, machine, "one of l1i, l1d, l2, llc"],
    [{ type: "resize", level: "l2", ways: 1 }, machine, "has no l2"],
    [{ type: "resize", level: "l1i", ways: 1 }, machine, "hardware.resizable"],
    [{ type: "resize", level: "l1d", ways: 0 }, machine, "from 1 to 8"],
    [{ type: "resize", level: "l1d", ways: 1.5 }, machine, "from 1 to 8"],
    [{ type: "resize", level: "l1d", ways: 1, core: 2 }, machine, "core is 2"],
    [{ type: "resize", level: "l1d", ways: 4, sets: 129 }, machine, "from 1 to 128"],
    [{ type: "resize", level: "llc", ways: 4 }, partitioned, "way-quotas with gate: true"],
    [{ type: "way-quotas", ways: [1, 1], gate: true }, partitioned, "hardware.resizable"],
    [{ type: "way-quotas", ways: [1, 1], gate: 1 }, partitioned, "true or false"],
  ])("refuses %j", (command, on, reason) => {
    expect(judgeCommand(command, on).illegal).toContain(reason);
  });
});
