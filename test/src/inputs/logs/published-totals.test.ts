import { expect, it } from "vitest";
import { readLog } from "../../../../src/index.js";
import { inspected } from "../../../support/logs.js";
import { sum } from "../../../support/machine.js";
import { data } from "../../../support/needs.js";

// Plain sums of the printed counts, which came with the files.
const PERF = [
  [
    "hpl_mkl.perf",
    257,
    25.684804205,
    9,
    {
      cycles: 299_135_171_527,
      instructions: 682_777_183_327,
      llcMisses: 722_625_864,
      llcAccesses: 6_523_209_302,
      joules: 1212.645329,
      memoryJoules: 54.088872,
    },
    { "power/energy-cores/": 1058.474791 },
  ],
  [
    "kerbal.perf",
    319,
    32.006169258,
    9,
    {
      cycles: 47_704_731_828,
      instructions: 36_957_621_791,
      llcMisses: 156_747_936,
      llcAccesses: 565_851_505,
      joules: 744.989835,
      memoryJoules: 37.667548,
    },
    {
      "cycles #2": 47_703_930_402,
      "power/energy-gpu/": 436.542382,
      "power/energy-cores/": 88.105293,
    },
  ],
  [
    "hpl_mkl.perf.phase",
    199,
    19.857431439,
    1,
    { memoryJoules: 56.369706 },
    { "power/energy-ram/": 56.369706 },
  ],
  [
    "hpl-4field.perf",
    123,
    12.227485647,
    5,
    { llcMisses: 169_793_951, llcAccesses: 885_106_555, joules: 449.69, memoryJoules: 17.03 },
    { "power/energy-cores/": 363.71 },
  ],
  [
    "blender_r.txt.xz",
    2202,
    440.73860414,
    12,
    { cycles: 1_107_742_633_359, instructions: 1_720_767_046_850, llcMisses: 1_617_323_581 },
    { "LLC-load-misses": 1_590_844_121, "LLC-store-misses": 20_403_430 },
  ],
  [
    "cactuBSSN_r.txt.xz",
    480,
    480.038276936,
    9,
    { llcMisses: 10_270_600_312, cycles: 907_879_216_229, instructions: 1_320_882_771_238 },
    {},
  ],
  [
    // The small cores counted cycles in one interval, for 3.11% of it against 67.69%.
    "hybrid-502.txt.xz",
    1406,
    21.388826318,
    21,
    {
      cycles: 105_990_311_589 + Math.round(((54_405_520 - 73_531_157) * 3.11) / (67.69 + 3.11)),
    },
    {
      "cpu_atom/cpu-cycles/": 54_405_520,
      "cpu_atom/instructions/": 144_806_075,
      "cpu_atom/longest_lat_cache.miss/": 432_648,
    },
  ],
  [
    "vnf-8field.csv.xz",
    299,
    299.089185301,
    31,
    {
      instructions: 1_581_778_236_177,
      llcMisses: 262_205,
      llcAccesses: 7_084_384_414,
      cycles: 918_229_972_973,
    },
    {
      "LLC-load-misses": 228_795,
      "LLC-store-misses": 13_728,
      "LLC-stores": 2_163_734_706,
      "LLC-loads": 4_919_061_649,
    },
  ],
];

it.for(PERF)(
  "perf's %s has its known totals",
  async ([name, intervals, seconds, count, totals, events], context) => {
    const found = await inspected(data(context, `perf/${name}`));
    expect(found).toMatchObject({ intervals, totals: { seconds, ...totals }, warnings: [] });
    expect(found.events).toHaveLength(count);
    expect(
      Object.fromEntries(found.events.map((event) => [event.name, event.total])),
    ).toMatchObject(events);
    expect(sum(found.events.map(({ unknown }) => unknown))).toBe(
      name.startsWith("hybrid") ? 12_639 : 0,
    );
  },
);

// Per interval: ticks, instructions, cycles, LLC misses and accesses. Then the last dump's own lines.
it.for([
  [
    "parsec-timing-4core",
    [
      [800_021_403_000, 1_838_312_987, 12_801_545_326, 74_654, 1_615_542],
      [
        800_794_079_500 - 800_021_403_000,
        1_839_082_300 - 1_838_312_987,
        12_812_447_371 - 12_801_545_326,
        80_559 - 74_654,
        1_633_613 - 1_615_542,
      ],
    ],
    [1_290_741_647_250, 1e12, 1_843_079_581],
  ],
  [
    "netperf-twosys",
    [
      [200_409_271_000, 39_307_828, 1_202_477_183, undefined, undefined],
      [407_341_500, 72_278, 2_447_337, undefined, undefined],
    ],
    [4_321_620_817_500, 1e12, 523_853_183],
  ],
])("gem5's %s has its known dumps", async ([name, dumps, last], context) => {
  const path = data(context, `gem5-stats/${name}.stats.txt.xz`);
  const found = [];
  for await (const { seconds, cores } of readLog(path)) {
    const total = (counter) => sum(cores.map(({ counters }) => counters[counter])) || undefined;
    found.push([
      Math.round(seconds * 1e12),
      ...["instructions", "cycles", "llcMisses", "llcAccesses"].map(total),
    ]);
  }
  expect(found).toEqual(dumps);
  expect((await inspected(path)).events.slice(1).map((event) => event.last)).toEqual(last);
});

it("gem5's DRAM without a CPU has its time, and no count of instructions", async (context) => {
  const { intervals, cores, totals, events } = await inspected(
    data(context, "gem5-stats/dram-lowp.stats.txt.xz"),
  );
  expect([intervals, cores, totals.instructions]).toEqual([28, [], undefined]);
  expect(events.slice(0, 2)).toMatchObject([{ total: 6_800_000_000 }, { last: 6_800_000_000 }]);
});
