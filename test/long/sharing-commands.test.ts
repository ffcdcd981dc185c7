import { describe, expect, it } from "vitest";
import { run } from "waykeeper";
import { readLog, sandbox } from "../support/cli.js";
import { sum, times } from "../support/machine.js";
import { data } from "../support/needs.js";

const { path, write, waykeeper, json } = sandbox();
const SHORT = ["--instructions", "20k", "--epoch", "5k"];
const workloads = (count, name) => times(count, () => ["--workload", name]).flat();

describe("threads", () => {
  const misses = async (workload, set = {}) => {
    const { cores } = await run({
      cores: times(3, () => ({ workload })),
      set,
      instructions: "100k",
    });
    return [
      sum(cores.map(({ llc }) => llc.misses)),
      cores.some(({ coherence }) => coherence !== undefined),
    ];
  };

  it("of the shared workload fetch its code and shared array once, unless they are kept apart", async () => {
    const workload = "shared:size=4KiB,own=2KiB";
    expect(await misses(workload)).toEqual([1 + 64 + 3 * 32, true]);
    expect(await misses(workload, { addressSpaces: 0 })).toEqual([3 * (1 + 64 + 32), false]);
    expect(await misses("loop:size=4KiB", { addressSpaces: [5, 0, 5] })).toEqual([
      2 * (1 + 64),
      true,
    ]);
  });

  it("of one trace share their lines, and copies of one thread do not", () => {
    write("two.csv", "thread,kind,address\n1,load,0x1000\n2,load,0x1000\n");
    const total = (args) => json(["run", ...args]).memory.reads;
    expect(total(["--trace", "two.csv", "--split-threads"])).toBe(1);
    expect(total(["--trace", "two.csv#thread=1", "--trace", "two.csv#thread=1"])).toBe(2);
  });

  it("are each compared with a run alone, and their log replays", () => {
    const { alone, results } = json([
      "compare",
      ...workloads(2, "shared"),
      ...SHORT,
      "--policy",
      "block-pinning",
    ]);
    expect([alone.length, results[0].metrics.weightedSpeedup > 1]).toEqual([2, true]);
    json([
      "run",
      ...workloads(2, "shared"),
      ...SHORT,
      "--policy",
      "adaptive-nuca",
      "--log",
      "shared.jsonl",
    ]);
    expect(readLog(path("shared.jsonl")).header.machine.addressSpaces).toEqual([1, 1]);
    expect(json(["replay", "shared.jsonl"])).toMatchObject({ own: true, diverged: null });
  });
});

it.each([
  ["--policy ucp --set llc.array=zcache", /quota-lru needs sets, and a zcache has none/],
  ["--policy vantage --set llc.replacement=plru", /plru replacement needs sets/],
  ["--policy vantage --set zcache.ways=3", /does not divide the LLC's 32768 lines/],
  [
    "--policy vantage --monitor victim-tag-monitor",
    /victim-tag-monitor needs each line in the set/,
  ],
  ["--policy talus --set llc.inclusion=inclusive", /Set llc.inclusion=non-inclusive/],
  ["--policy set-classifier --set addressSpaces=1", /--set addressSpaces=0/],
  ["--policy sbp-fixed:shared=2047", /leaves some core none of its own/],
  ["--policy set-shutdown --set sleep.mode=decay", /cannot go with gating/],
  ["--policy set-shutdown:sets=4096", /the LLC has 2048/],
  ["--policy bank-aware --set llc.ways=4", /2 ways for each of 4 cores.*--machine banked/],
  ["--policy block-pinning --set pinning.popWays=16", /needs more llc.ways/],
  ["--policy pipp --set llc.ways=2", /a way for each of 4 cores/],
  ["--policy ucp --set llc.ways=2", /such as kpart or vantage/],
  ["--policy parties:services=0,1", /policy.services has 2 values/],
  ["--set addressSpaces=1,2", /addressSpaces has 2 values/],
])("run %s is refused with its cause", async (args, reason) => {
  const [, policy] = /--policy (\S+)/.exec(args) ?? [];
  const [, name, value] = /--set (\S+?)=(\S+)/.exec(args) ?? [];
  const monitor = /--monitor (\S+)/.exec(args)?.slice(1);
  await expect(run({ policy, monitor, set: name ? { [name]: value } : {} })).rejects.toThrow(
    reason,
  );
});

it("a log of one kind of share feeds a controller of another, but is no resctrl allocation", () => {
  const { stdout } = waykeeper([
    "run",
    ...workloads(2, "zipf"),
    ...SHORT,
    "--policy",
    "vantage",
    "--log",
    "lines.jsonl",
  ]);
  expect(stdout).toMatch(/vantage, zcache, .* lines? moved\n.* lines +ways held over time/);
  expect(
    json(["replay", "lines.jsonl", "--policy", "ucp", "--what-if"]).decisions[0].commands[0].type,
  ).toBe("way-quotas");
  expect(waykeeper(["export", "lines.jsonl", "--as", "csv"]).stdout).toMatch(
    /llc_lines,llc_sets.*\n.*,15616,,/,
  );
  expect(waykeeper(["export", "lines.jsonl", "--as", "resctrl"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("resctrl has only masks of ways"),
  });
});

describe.each(["kpart", "lfoc", "parties"])("%s with more cores than ways", (policy) => {
  function expectClusters(args, cores, ways) {
    json(["run", ...args, "--policy", policy, "--log", "many.jsonl"]);
    const { groups } = json(["export", "many.jsonl", "--as", "resctrl"]);
    const masks = [...new Set(groups.map(({ mask }) => Number.parseInt(mask, 16)))];
    expect([groups.length, masks.length > 1]).toEqual([cores, true]);
    expect([sum(masks), sum(masks) < 2 ** ways]).toEqual([masks.reduce((a, b) => a | b), true]);
    expect(json(["replay", "many.jsonl"]).diverged).toBe(null);
  }

  it("gives clusters masks that do not overlap", () => {
    const mix = [...workloads(3, "uniform:size=96KiB,chains=1"), ...workloads(3, "stream")];
    const machine = ["l2=none", "l1d.size=1KiB", "llc.size=128KiB", "llc.ways=4"].flatMap(
      (each) => ["--set", each],
    );
    expectClusters([...mix, ...machine, "--instructions", "100k", "--epoch", "200k"], 6, 4);
  });

  it("does so on measured curves", (context) => {
    const file = data(context, "pbbcache/metrics.csv");
    const mix = "sphinx306,lbm06,libquantum06,applu00,soplex06,milc06,art00";
    expectClusters(["--curves", file, ...workloads(2, mix), "--epochs", "20"], 14, 11);
  });
});

it("the models of sharing run from the command line", () => {
  const mix = [
    "--workload",
    "uniform:size=32KiB",
    "--workload",
    "stream",
    "--instructions",
    "100k",
    "--warmup",
    "100k",
  ];
  const small = ["l2=none", "l1d.size=1KiB", "llc.size=64KiB", "llc.ways=4"].flatMap((each) => [
    "--set",
    each,
  ]);
  const predict = (model, ...more) => json(["predict", model, ...mix, ...small, ...more]);
  const { rows } = predict("shared-block-model", "--verify");
  expect(rows.map(({ waysHeld }) => waysHeld)).toEqual(
    rows.map(({ simulated }) => expect.closeTo(simulated, 0)),
  );
  expect(rows[0].dedicatedWays).toBe(2);
  const { summary } = predict("unrestricted-mc");
  expect([summary.meanUnrestricted <= summary.meanBankAware, summary.meanBankAware < 1]).toEqual([
    true,
    true,
  ]);
  expect(predict("cache-efficiency").rows[0]).toMatchObject({
    name: "lru",
    energy: 1,
    efficiency: 1,
  });
});
