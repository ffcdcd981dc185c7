import { expect, it } from "vitest";
import { readLog, sandbox } from "../../support/cli.js";

const { write, waykeeper, json, path } = sandbox();
const RUN = "run --workload zipf --instructions 20k";

function read(config) {
  write("config.json", JSON.stringify(config));
  const { notes } = json(`${RUN} --machine config.json --log run.jsonl`);
  return { notes: notes.join("\n"), machine: readLog(path("run.jsonl")).header.machine };
}

it("the preset has the latencies that ChampSim's stock machine shows for chains of loads", () => {
  const cpi = (size) => {
    const chain = `pointer-chase:size=${size},gap=0 --warmup 40k --instructions 40k`;
    const free = "--set paging.tlbs=false --set paging.pages=identity";
    return 1 / json(`run --machine champsim ${free} --workload ${chain}`).cores[0].ipc;
  };
  expect(["16KiB", "256KiB", "1MiB"].map((size) => Math.round(cpi(size)))).toEqual([5, 14, 30]);
});

it("takes what a file gives, and ChampSim's defaults for the rest", () => {
  const { machine, notes } = read({ num_cores: 2, LLC: { sets: 4096, ways: 12, latency: 20 } });
  expect(machine).toMatchObject({
    llc: { size: 3 * 2 ** 20, ways: 12 },
    l2: { size: 2 ** 19, ways: 8 },
    core: { mhz: 4000, width: 4, rob: 352, registers: 128 },
    branches: { predictor: "perceptron" },
    memory: { gbPerSecond: 25.6, banks: 32, activateNs: 15, refreshNs: 130 },
  });
  expect(notes).toContain("num_cores is 2, but the run has a core for each program: 1");
});

it("reads sizes, modules and caches wherever ChampSim allows them", () => {
  const { machine } = read({
    rob_size: 200,
    L1D: { log2_sets: 5, ways: 4 },
    ooo_cpu: [
      { frequency: 2000, branch_predictor: "branch/gshare/", L1D: { ways: 2 }, L2C: "mine" },
    ],
    caches: [
      { name: "mine", size: "256kB", ways: 4, prefetcher: [{ path: "prefetcher/ip_stride" }] },
    ],
    LLC: { sets: 1000, replacement: "ship" },
    physical_memory: { frequency: 1600, channels: 2, tRCD: 10 },
  });
  expect(machine).toMatchObject({
    core: { rob: 200, mhz: 2000 },
    branches: { predictor: "gshare" },
    l1d: { size: 32 * 2 * 64, ways: 2 },
    l2: { size: 2 ** 18, ways: 4, prefetcher: "ip-stride" },
    llc: { size: 2 ** 20, replacement: "ship" },
    memory: { gbPerSecond: 25.6, banks: 64, activateNs: 12.5 },
  });
});

it("lists what it cannot model", () => {
  const { notes } = read({
    executable_name: "sim",
    page_size: 8192,
    ooo_cpu: [{ scheduler_size: 64 }, { scheduler_size: 32 }],
    L1I: { mshr_size: 4 },
    L1D: { prefetcher: "berti", mshr_size: 4 },
    LLC: { replacement: "mine" },
  });
  for (const part of [
    "its cores differ",
    "page_size is 8192",
    "L1D.prefetcher berti is not modelled",
    "LLC.replacement mine is not modelled, and is taken as lru",
    "not modelled: scheduler_size, mshr_size (L1I).",
  ]) {
    expect(notes).toContain(part);
  }
});

it.each([
  [
    { num_cores: 1, LLC: { sets: "many" } },
    'config.json: LLC.sets is "many", but must be a number',
  ],
  [{ num_cores: 1, LLC: 4 }, 'config.json: LLC is "4", but must be an object'],
  [{ physical_memory: { data_rate: 0 } }, 'physical_memory.data_rate is "0", but must be above 0'],
  [{ ooo_cpu: [{ rob_size: 0 }] }, 'config.json, as our settings: core.rob is "0"'],
])("refuses %j", (config, message) => {
  write("config.json", JSON.stringify(config));
  const { status, stderr } = waykeeper(`${RUN} --machine config.json`);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});

it("still reads a machine file of ours in JSON", () => {
  expect(read({ LLC: { size: "1MiB" } }).machine).toMatchObject({
    llc: { size: 2 ** 20 },
    paging: { tlbs: false },
  });
});

it("the summary has a CPI stack whose parts add up", () => {
  const { stdout } = waykeeper("run --workload bfs --instructions 100k");
  const [, row] = /CPI stack.*\n.*\nbfs +(.*)/.exec(stdout);
  const [cpi, ...parts] = row.split(/ +/).slice(0, 5).map(Number);
  expect(Math.min(...parts)).toBeGreaterThanOrEqual(0);
  expect(parts[1]).toBeGreaterThan(0);
  expect(parts.reduce((a, b) => a + b)).toBeCloseTo(cpi, 2);
});
