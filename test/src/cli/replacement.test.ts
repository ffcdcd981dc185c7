import { describe, expect, it } from "vitest";
import { run } from "waykeeper";
import { reportOn } from "../../../src/output/report/report.js";
import { readLog, sandbox } from "../../support/cli.js";
import { drive, prepare } from "../../support/controller.js";
import { times } from "../../support/machine.js";

const { path, write, waykeeper, json } = sandbox();
const SMALL = { l2: "none", "l1d.size": "1KiB", "llc.size": "128KiB" };
const flags = (set) =>
  Object.entries(set).flatMap(([name, value]) => ["--set", `${name}=${value}`]);

describe("on a loop of 1.5 times the cache", () => {
  const args = [
    "compare",
    "--workload",
    "loop:size=192KiB",
    "--warmup",
    "500k",
    "--instructions",
    "500k",
    ...flags(SMALL),
  ];

  it("lru always misses, dip and drrip keep a good part, and neither beats Belady", () => {
    const { results } = json([...args, "--policy", "lru,dip,drrip,oracle-replacement"]);
    const [lru, dip, drrip, bound] = results.map(
      ({ cores: [{ llc }] }) => llc.misses / llc.accesses,
    );
    expect([lru, bound]).toEqual([1, expect.closeTo(1 / 3, 1.7)]);
    expect([dip, drrip].filter((own) => own < bound || own > 0.6)).toEqual([]);
    expect(results.map(({ metrics }) => metrics.shareOfBound)).toEqual(
      [lru, dip, drrip, bound].map((own) => expect.closeTo((1 - own) / (1 - bound), 9)),
    );
  });

  it("rdm learns the loop's distance, though its load's own fetch never comes again", () => {
    const [{ cores }] = json([...args, "--policy", "rdm-sc"]).results;
    expect(cores[0].llc.misses / cores[0].llc.accesses).toBeCloseTo(1 / 3, 1.4);
  });

  it("compare shows the share of the possible gain, also without lru", () => {
    expect(waykeeper([...args, "--policy", "dip,oracle-replacement"]).stdout).toMatch(
      /of possible gain\ndip .* \d\d\.\d%\noracle-replacement .* 100\.0%/,
    );
  });
});

describe("program counters", () => {
  /** A loop that fits, by one instruction, and a stream by another. */
  const rows = times(40, (lap) => [
    ...times(32, (i) => [0x400, i]),
    ...times(64, (i) => [0x404, 1e6 + 64 * lap + i]),
  ]).flat();
  const TINY = [
    "--policy",
    "feedback-bypass",
    ...flags({ l1d: "none", l2: "none", "llc.size": "4KiB", "llc.ways": 4 }),
  ];

  it("come from fetches, from a column of their own, and through a packed trace", () => {
    write(
      "column.csv",
      `kind,address,pc\n${rows.map(([pc, line]) => `load,${64 * line},${pc}\n`).join("")}`,
    );
    write(
      "fetches.din",
      rows
        .map(([pc, line]) => `2 ${pc.toString(16)}\n0 ${(64 * (line + 64)).toString(16)}\n`)
        .join(""),
    );
    json(["convert", "column.csv", "-o", "column.wkt"]);
    const misses = ["column.csv", "column.wkt", "fetches.din"].map(
      (file) => json(["run", "--trace", file, ...TINY]).cores[0].llc.misses,
    );
    expect(misses).toEqual([40 * 64 + 32, 40 * 64 + 32, 40 * 64 + 33]);
  });

  it.each([
    [["--policy", "hawkeye"], "hawkeye replacement"],
    [["--set", "l2.prefetcher=ip-stride"], "the ip-stride prefetcher"],
  ])("are asked for by %j on a trace that has none", (args, user) => {
    write("bare.csv", "kind,address\nload,64\n");
    expect(waykeeper(["run", "--trace", "bare.csv", ...args])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(`${user} needs program counters, and bare has none`),
    });
  });

  it("decide which policies inspect rules out", () => {
    write("bare.csv", "kind,address\nload,64\n");
    const out = json(["inspect", "bare.csv"]).policies.flatMap(({ id, runs }) => (runs ? [] : id));
    expect(out.join(" ")).toBe(
      "ship hawkeye mockingjay rdm rdm-sc wong-baer feedback-bypass tyson-bypass early-miss",
    );
  });
});

it.each([
  [
    "pipp",
    { "llc.replacement": "drrip" },
    /drrip replacement would play no part under pseudo-partition/,
  ],
  ["set-classifier", { "llc.replacement": "dip" }, /learns from sets that all cores use alike/],
  ["rdm-sc", { "llc.inclusion": "inclusive" }, /Set llc.inclusion=non-inclusive/],
  ["ship", { "llc.inclusion": "exclusive" }, /an exclusive LLC keeps none/],
  ["tadip", { "llc.size": "4KiB" }, /needs 8 sets for its leaders, and the LLC has 4/],
  ["lru", { "l2.replacement": "drrip" }, /l2.replacement/],
  ["lru", { "memory.reads": "delayed", "memory.banks": 0 }, /memory.banks is 0/],
])("%s with %o is refused with the reason", async (policy, set, reason) => {
  await expect(run({ policy, set })).rejects.toThrow(reason);
});

it("a policy that is a rule stays that rule, and the others take the machine's", async () => {
  const ruleOf = async (policy) =>
    (await prepare(policy, 2, { "llc.replacement": "drrip" })).setup.machine.llc.replacement;
  expect([await ruleOf("dip"), await ruleOf("ucp")]).toEqual(["dip", "drrip"]);
});

it.each(["ucp", "way-alloc-power", "set-shutdown", "cache-power-budgeting"])(
  "%s runs over drrip and prefetchers, and its log and page show how those adapt",
  async (policy) => {
    const set = {
      "llc.size": "128KiB",
      "l2.size": "8KiB",
      "llc.replacement": "drrip",
      "l2.prefetcher": "stream",
      "llc.prefetcher": "next-line",
    };
    const cores = [{ workload: "loop:size=192KiB,chains=1" }, { workload: "zipf" }];
    await run({ cores, policy, set, instructions: "100k", epoch: "100k", log: path("log") });
    expect(readLog(path("log")).epochs[0].cores[0]).toMatchObject({
      duel: { psel: expect.any(Number) },
      prefetches: { l2: {}, llc: {} },
    });
    const { runs } = await reportOn([{ log: path("log") }], { command: "", onWarnings: () => {} });
    expect(runs[0].track.charts.map(({ id }) => id)).toEqual(
      expect.arrayContaining(["psel", "distant", "l2-useful", "llc-late"]),
    );
    expect(runs[0].notes.filter((note) => note.includes("not shown"))).toEqual([]);
  },
);

it("a log of ucp over drrip has an estimate, which says what it leaves out", async () => {
  await run({
    policy: "ucp",
    set: { "llc.replacement": "drrip" },
    instructions: "50k",
    epoch: "20k",
    log: path("log"),
  });
  expect(JSON.stringify(json(["replay", "log", "--what-if"]))).toContain(
    "replacement policy, prefetchers and banks play no part",
  );
});

it("shadow-policy-switch turns to the other rule for one miss less, and stays in a tie", async () => {
  const others = [500, 499, 500, 501, 499];
  const plant = (_, epoch) => ({
    cores: [],
    "shadow-policy": { accesses: 2000, misses: 500, otherMisses: others[epoch] },
  });
  const steps = drive(await prepare("shadow-policy-switch", 1), others.length, plant);
  expect(
    steps.map(({ state, commands }) => `${state} ${commands.map(({ rule }) => rule)}`),
  ).toEqual(["lru lru", "lru ", "alternative freq-lru", "alternative ", "alternative ", "lru lru"]);
});
