// Logs as other vendors' machines, appended runs and faulty counters give them.
import { describe, expect, it } from "vitest";
import { readLog } from "../../../../src/index.js";
import { sandbox } from "../../../support/cli.js";
import * as logs from "../../../support/logs.js";
import { times } from "../../../support/machine.js";

const { write } = sandbox();
const inspect = (content, options?) => logs.inspected(write("log", content), options);
const totalsOf = async (content, options?) => (await inspect(content, options)).totals;

async function intervalsOf(content, options?) {
  const intervals = [];
  for await (const interval of readLog(write("log", content), options)) intervals.push(interval);
  return intervals;
}

/** One second of `perf stat -x,`. A count may come with the percentage of the time that it ran. */
const perf = (events, { time = 1, place = "", cgroup = "" } = {}) =>
  Object.entries(events)
    .map(([event, own]) => {
      const [count, share = 100] = [own].flat();
      return `${time}.000000000,${place}${count},,${event},${cgroup}${share * 1e7},${share.toFixed(2)},,\n`;
    })
    .join("");

const clock = (second) =>
  new Date(1e12 + 1000 * second).toISOString().slice(0, 19).replace("T", " ");
const PQOS = "Time,Core,IPC,LLC Misses,MBL[MB/s],MBR[MB/s]\n";
const pqos = (seconds, row = (i) => `"0",1.00,${500 + i},10.0,2.0`) =>
  PQOS + seconds.map((second, i) => `${clock(second)},${row(i)}\n`).join("");

describe("perf's events", () => {
  const generic = { "cache-references": 900, "cache-misses": 70 };

  it.each([
    [
      { ...generic, ll_cache_rd: 30, ll_cache_miss_rd: 4 },
      { l1dAccesses: 900, l1dMisses: 70, llcAccesses: 30, llcMisses: 4 },
    ],
    [
      { ...generic, "armv8_pmuv3_0/stall_backend/": 1 },
      { l1dAccesses: 900, l1dMisses: 70 },
    ],
    [
      { ...generic, "l3_lookup_state.l3_miss": 5, "l3_lookup_state.l3_hit": 20 },
      { l2Accesses: 900, l2Misses: 70, llcAccesses: 25, llcMisses: 5 },
    ],
    [
      { "cache-misses": 70, "LLC-loads": 40, "LLC-load-misses": 9 },
      { llcAccesses: 40, llcMisses: 9 },
    ],
    [
      { "LLC-loads": 40, "LLC-load-misses": 9, "LLC-store-misses": 50 },
      { llcAccesses: 40, llcMisses: 9 },
    ],
    [{ "LLC-load-misses": 9, "LLC-store-misses": "<not counted>" }, {}],
  ])("come from one family, at the cache that the vendor counts (%#)", async (events, totals) => {
    expect(await totalsOf(perf(events))).toEqual({ seconds: 1, ...totals });
  });

  it("have a note on what the generic pair means, where the vendor is unknown", async () => {
    expect((await inspect(perf(generic))).notes).toEqual([
      expect.stringMatching(/Intel.*AMD.*L2.*Arm.*L1D/),
    ]);
  });

  it.each([
    [[600, 75], [200, 25], 500],
    [[600, 30], [200, 10], 500],
    [[600, 60], ["<not counted>", 0], 600],
    [[600, 100], [200, 100], 800],
  ])(
    "of a hybrid CPU are weighed by time for one program, and added for all CPUs (%#)",
    async (big, small, cycles) => {
      expect(
        await totalsOf(perf({ "cpu_core/cycles/": big, "cpu_atom/cycles/": small })),
      ).toMatchObject({ cycles });
    },
  );

  it.each([".", ","])(
    "belong to a cgroup whose name is a number, with the decimal mark %s",
    async (mark) => {
      const text = ["7,", "42,"].map((cgroup) => perf({ instructions: 10 }, { cgroup })).join("");
      expect(await inspect(text.replaceAll("100.00", `100${mark}00`))).toMatchObject({
        cores: ["7", "42"],
        totals: { instructions: 20 },
      });
    },
  );

  it("may be the columns of a table", async () => {
    const table =
      "Timestamp;cpu;instructions;LLC-loads;label\n0.5;0;10;3;a\n0.5;1;20;4;a\n1.5;0;30;5;b\n1.5;1;40;6;b\n";
    expect(await inspect(table)).toMatchObject({
      format: "perf-table",
      cores: ["CPU0", "CPU1"],
      totals: { seconds: 1.5, instructions: 100, llcAccesses: 18 },
      notes: [expect.stringContaining("label")],
    });
  });
});

it.each([
  [
    (i) => [`l1_cntrl${i}.L1Dcache`],
    ["l2_cntrl0.L2cache", "l2_cntrl3.L2cache"],
    { l1dMisses: 16, llcMisses: 2 },
  ],
  [
    (i) => [`l1_controllers${i}.Dcache`],
    ["l2_controllers13.L2cache"],
    { l1dMisses: 16, llcMisses: 1 },
  ],
  [
    (i) => [`l0_cntrl${i}.Dcache`, `l1_cntrl${i}.cache`],
    ["l2_cntrl0.L2cache"],
    { l1dMisses: 16, l2Misses: 16, llcMisses: 1 },
  ],
])("gem5's Ruby caches get their levels from whole words (%#)", async (own, shared, totals) => {
  const stats = [...times(16, own).flat(), ...shared].map(
    (name) => `system.ruby.${name}.m_demand_misses 1\n`,
  );
  const dump = `---------- Begin Simulation Statistics\nsimTicks 5\nsimFreq 5\n${stats.join("")}---------- End Simulation Statistics\n`;
  expect(await totalsOf(dump)).toEqual({ seconds: 1, ...totals });
});

describe("pqos", () => {
  it.each([3, 31, 32, 33, 70])(
    "gives each appended run its own period, after %i samples",
    async (count) => {
      const text = `${pqos(times(count, (i) => i))}NOTE:  Mixed use\n       CAT or CMT & MBM may\n${pqos(times(40, (i) => 900 + 2 * i))}`;
      expect((await intervalsOf(text)).map(({ seconds }) => seconds)).toEqual([
        ...times(count, () => 1),
        ...times(40, () => 2),
      ]);
      expect((await inspect(text)).warnings).toEqual([
        expect.stringContaining(`gap of ${901 - count} s`),
      ]);
    },
  );

  it.each([
    ["text", logs.pqosText(), /^TIME 2026-01-06/m],
    ["CSV", logs.pqosCsv(), /^2026-01-06/m],
    ["XML", logs.pqosXml(), /^<\/records>/m],
  ])("has its own messages and the program's passed over in %s", async (_, text, place) => {
    expect(
      await inspect(text.replace(place, "MBM counter overflow\nstep 2 is done\n$&")),
    ).toMatchObject({
      totals: logs.TOTALS,
      warnings: [
        expect.stringContaining("MBM counter overflowed"),
        expect.stringContaining("not pqos's"),
      ],
    });
  });

  it("has no traffic where one part of it is impossible", async () => {
    const text = pqos([0, 1], (i) => `"0",1.00,5,${i ? "17592186044000.0" : "3.0"},1.0`);
    expect((await intervalsOf(text)).map(({ cores }) => cores[0].counters.memoryBytes)).toEqual([
      4 * 2 ** 20,
      undefined,
    ]);
  });

  it("names the columns that give no counter", async () => {
    const { notes } = await inspect(`Time,Core,IPC,LLC[%],PCIe\n${clock(0)},"0",1.00,25.0,1\n`);
    expect(notes.join()).toMatch(/pcie.*per cent/);
  });
});

describe("PCM", () => {
  const header =
    "System,System,System,System,System,Core0,Core0,Core0,Core0\nDate,Time,EXEC,IPC,DRAM Energy (Joules),IPC,LMB,RMB,TEMP\n";
  const rows = (...times) =>
    times.map((time) => `2026-01-05,${time},0,1,0.00,-1.00,3,1,40\n`).join("");

  it.each([header, "", `Detected a processor\n${header}`])(
    "leaves out the time between runs (%#)",
    async (between) => {
      const text = header + rows("10:00:00", "10:00:01") + between + rows("11:00:00", "11:00:02");
      expect((await intervalsOf(text)).map(({ seconds }) => seconds)).toEqual([1, 1, 2, 2]);
      expect((await inspect(text)).warnings[0]).toMatch(/gap of 3599 s/);
    },
  );

  it("gives a core's traffic, and no IPC for an idle core or energy for a missing meter", async () => {
    const found = await inspect(header + rows("10:00:00", "10:00:01"));
    expect(found.totals).toEqual({ seconds: 2, memoryBytes: 8 * 2 ** 20 });
    expect(found.warnings).toEqual([]);
    expect(found.notes.join()).toMatch(/temp.*energy of 0/);
  });
});

it.each([
  [perf({ "cache-misses": 30, "cache-references": 10 }), /30 LLC misses in 10 accesses/],
  [perf({ cycles: 9e9 }, { place: "CPU3," }), /CPU3 .* above 7 GHz/],
  [
    [1, 2, 60].map((time) => perf({ cycles: time }, { time })).join(""),
    /line 3: there is a gap in time/,
  ],
  ["time_s,cycles\n1,5\n2,6\n90,7\n", /line 4: there is a gap in time/],
  [
    pqos(
      times(9, (i) => i),
      () => '"0",1.00,700000,1.0,1.0',
    ),
    /llc_misses never changes/,
  ],
  [pqos([0], () => '"0",1.00,300000000000,1.0,1.0'), /300 G misses a second/],
])("values that do not fit together get a warning with the cause (%#)", async (text, warning) => {
  expect((await inspect(text)).warnings).toEqual([expect.stringMatching(warning)]);
});

it.each([
  [
    " Performance counter stats for 'x':\n\n 5 cycles\n\n 1.000000001 seconds time elapsed\n",
    /Record with -I/,
  ],
  ["512,,instructions,1000,100.00,,\n", /Record with -I/],
  ["  CORE  IPC  MISSES\n  0  1.00  4k\n", /pqos without its TIME/],
  [",,SKT0\nDate,Time,Mem Read (MB/s)\n", /pcm-memory/],
  ["# HWThreads|0\n", /likwid/],
  ["# zsim stats\n===\n", /zsim/],
])("output that cannot be read gets its tool's name and advice (%#)", async (text, advice) => {
  await expect(inspect(text)).rejects.toThrow(advice);
});

describe("a user's choices", () => {
  it.each([
    [
      perf({ r412e: 3, "cpu/event=0x2e,umask=0x4f/": 4, "cache-misses": 99 }),
      "R412E+cpu/event=0x2e,umask=0x4f/",
      7,
    ],
    ["time_s,My Misses\n1,7\n", "my misses", 7],
    [logs.pqosCsv(), "llc references", logs.TOTALS.llcAccesses],
    [logs.pcm(), "inst", logs.WORK.instructions],
    [logs.gem5(), "numCycles", logs.WORK.cycles],
  ])("map any event to a counter (%#)", async (text, event, llcMisses) => {
    expect(await totalsOf(text, { events: { llc_misses: event } })).toMatchObject({ llcMisses });
  });

  const many = times(256, (cpu) =>
    perf({ instructions: cpu, cycles: 10 }, { place: `CPU${cpu},` }),
  ).join("");

  it("pick and join CPUs", async () => {
    const groups = { web: "0-3,128", db: "CPU255" };
    expect((await intervalsOf(many, { groups }))[0].cores).toMatchObject([
      { name: "web", cpus: 5, counters: { instructions: 134, cycles: 50 } },
      { name: "db", cpus: 1, counters: { instructions: 255, cycles: 10 } },
    ]);
    expect((await inspect(many, { groups })).notes).toEqual([
      expect.stringContaining("No group has 250 cores"),
    ]);
  });

  it("weigh the IPC of pqos's groups by their CPUs", async () => {
    const text = pqos([0, 0], (i) => (i ? '"3",2.00,1,1.0,1.0' : '"0-2",1.00,1,1.0,1.0'));
    expect((await intervalsOf(text, { groups: { all: "0-3" } }))[0].cores[0].counters.ipc).toBe(
      1.25,
    );
    await expect(inspect(text, { groups: { a: "0-1" } })).rejects.toThrow(
      /counts the CPUs 0-2 together/,
    );
  });

  it.each([
    [{ events: { llc_misses: "r1" } }, /names "r1", which .* lacks. It has instructions, cycles/],
    [{ events: { llc_mises: "cycles" } }, /llc_misses/],
    [{ groups: { a: "250-256" } }, /names "256", which .* lacks/],
    [{ groups: { a: "0-4", b: "4" } }, /"4" in both a and b/],
  ])("are refused where they do not fit (%#)", async (options, message) => {
    await expect(inspect(many, options)).rejects.toThrow(message);
  });
});
