import { beforeAll, describe, expect, it } from "vitest";
import { run } from "waykeeper";
import { monitors } from "../../hw/monitors/catalogue.js";
import { sum, times } from "../support/machine.js";

const KIB = 1024;
const SET = {
  ...{ "l1d.size": "16KiB", "l2.size": "32KiB", "llc.size": "256KiB" },
  ...{ "umon.sets": "all", "umon.privateOneIn": 1, "reuse.samplers": "exact" },
};

/**
 * A chain of dependent loads from random places in an array, and its curves by arithmetic alone: an
 * LRU cache holds its share of the array.
 */
function uniform(kib: number, gap: number) {
  const apki = 1000 / (gap + 1);
  const curve = (ways, size) =>
    times(ways, (i) => apki * Math.max(0, 1 - ((i + 1) / ways) * (size / kib)));
  const curves = {
    cpi: 4 / (gap + 1),
    apki,
    l1d: curve(8, 16),
    l2: curve(8, 32),
    llc: curve(16, 256),
  };
  return [{ workload: `uniform:size=${kib * KIB},gap=${gap},chains=1` }, { curves }];
}

/** One long epoch on the machine and on curves. */
async function both(policy, programs, set = {}, warmup = "600k") {
  const samples = [];
  for (const plant of [0, 1]) {
    await run({
      cores: programs.map((pair) => pair[plant]),
      ...{
        policy,
        set: { ...SET, ...set },
        monitor: monitors.filter(({ fromCurves }) => fromCurves).map(({ id }) => id),
      },
      ...{ warmup, epoch: "20M", epochs: 1 },
      onEpoch: ({ sample, warmup }) => warmup || samples.push(sample),
    });
  }
  return samples;
}

const paths = (value, at = "") =>
  typeof value === "object"
    ? Object.entries(value).flatMap(([key, part]) =>
        paths(part, `${at}.${/distances$/.test(at) ? "*" : key}`),
      )
    : [at];

const within = (share, ours, theirs, scale = theirs) =>
  expect(Math.abs(ours - theirs) / scale, `${ours} against ${theirs}`).toBeLessThan(share);

/** The misses by depth, which is what controllers take from a histogram. */
const tails = (hits, misses) => times(hits.length + 1, (depth) => sum(hits.slice(depth)) + misses);

function expectAlike(share, ours, theirs) {
  for (const [i, value] of theirs.entries())
    within(share, ours[i] ?? ours.at(-1), value, theirs[0]);
}

describe.each([
  ["a partition", "static:ways=10,6", {}],
  ["a shared LLC", "lru", {}],
  ["overlapping masks", "static:masks=0x0fff,0xfff0", {}],
  ["smaller caches and a slower clock", "fixed:l1d=4,l2=4,llc=12,mhz=1400", {}],
])("with %s, curves give the simulated machine's", (_, policy, set) => {
  let [machine, curves] = [];
  const cores = () => curves.cores.map((core, i) => [core, machine.cores[i]]);

  beforeAll(async () => {
    [machine, curves] = await both(policy, [uniform(512, 15), uniform(1024, 31)], set);
  });

  it("fields and setting", () => {
    expect(new Set(paths(curves))).toEqual(new Set(paths(machine)));
    const setting = ({ mhz, active, seconds, cores }) => [
      mhz,
      active,
      seconds,
      cores.map((core) => [core.ways, core.mask, core.active]),
    ];
    expect(setting(curves)).toEqual(setting(machine));
  });

  it("speed, misses, stalls, occupancy and energy, within 3%", () => {
    for (const [ours, theirs] of cores()) {
      within(0.03, ours.ipc, theirs.ipc);
      for (const level of ["l1d", "l2", "llc"])
        within(0.03, ours[level].misses, theirs[level].misses);
      for (const cause of ["llc", "memory"])
        within(0.03, ours.stalls[cause], theirs.stalls[cause], theirs.cycles);
      within(0.03, ours.occupancy.lines, theirs.occupancy.lines, 4096);
    }
    within(0.03, curves.energy.joules, machine.energy.joules);
  });

  it("histograms, within 4% of the accesses at every depth", () => {
    const stack = ({ hits, misses }) => tails(hits, misses);
    for (const [ours, theirs] of cores()) {
      expectAlike(0.04, stack(ours.umon), stack(theirs.umon));
      for (const [level, shadows] of Object.entries(theirs["way-counters"])) {
        for (const [i, shadow] of shadows.entries()) {
          expectAlike(0.04, stack(ours["way-counters"][level][i]), stack(shadow));
        }
      }
      for (const [level, counts] of Object.entries(theirs["locality-d"])) {
        for (const end of ["mru", "lru"]) {
          within(0.04, ours["locality-d"][level][end], counts[end], theirs[level].accesses);
        }
      }
    }
    expectAlike(0.04, stack(curves["plru-way-counters"]), stack(machine["plru-way-counters"]));
    const reuse = ({ "reuse-sampler": { distances, infinite } }) => tails(distances, infinite);
    expectAlike(0.04, reuse(curves), reuse(machine));
  });

  it("mean point of the regression, within 3%", () => {
    const [ours, theirs] = [curves, machine].map((sample) => sample["cpi-regression"]);
    for (const axis of ["x", "y"]) within(0.03, ours[axis] / ours.n, theirs[axis] / theirs.n);
  });
});

it("four cores that fill the memory channel run as on the simulated machine, within 3%", async () => {
  // Each miss of a chain takes 220 cycles or more, and holds the channel for 100.
  const programs = [15, 15, 31, 63].map((gap) => uniform(16 * KIB, gap));
  const [machine, curves] = await both("lru", programs, { "memory.gbPerSecond": 1.28 }, "20k");
  const traffic = ({ cores, seconds }) =>
    sum(cores.map(({ memory }) => 64 * memory.reads)) / seconds;
  within(0.01, traffic(machine), 1.28e9);
  within(0.01, traffic(curves), 1.28e9);
  for (const [i, ours] of curves.cores.entries()) {
    within(0.03, ours.ipc, machine.cores[i].ipc);
    within(0.03, ours.stalls.memory, machine.cores[i].stalls.memory);
  }
});
