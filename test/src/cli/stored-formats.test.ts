import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { replay } from "waykeeper";
import { readTask } from "../../../src/studies/sweeps/slurm/batches.js";
import { Store } from "../../../src/studies/sweeps/store.js";
import { readSummary } from "../../../src/studies/sweeps/summary-file.js";
import { ROOT, readLog, sandbox } from "../../support/cli.js";
import { expectFieldsKept } from "../../support/fields.js";
import { tableIn } from "../../support/sweeps.js";
import { OUTCOMES, read } from "../../support/traces.js";

const { path, write, waykeeper, json } = sandbox();
const sample = (name) => join(ROOT, "test/samples/v1", name);
const [FAILED_KEY] = readdirSync(sample("failed-sweep/runs"))[0].split(".");

describe("stored formats of version 1", () => {
  it("still open, and no field of a stored log, result or comparison has gone", () => {
    json(["run", sample("experiment.yaml"), "--log", "now.jsonl"]);
    const [now, stored] = [readLog(path("now.jsonl")), readLog(sample("log.jsonl"))];
    expect(now.header).toMatchObject(stored.header);
    expectFieldsKept(now, stored);
    const comparison = JSON.parse(readFileSync(sample("comparison.json"), "utf8"));
    expectFieldsKept(json(["compare", sample("experiment.yaml")]), comparison);
  });

  it.each([
    ["search.json", ["search", "single-level", sample("search.yaml")]],
    ["check.json", ["check", "way-alloc", "--runs", "4", "--property", "settles,budget"]],
    ["replay.json", ["replay", sample("log.jsonl"), "--policy", "ucp:minWays=1", "--what-if"]],
    ["inspection.json", ["inspect", sample("table.csv")]],
    ["trace-inspection.json", ["inspect", sample("trace.csv")]],
    ["conversion.json", ["convert", sample("trace.csv"), "-o", "trace.wkt"]],
    ["filtered-inspection.json", ["inspect", sample("trace.wkf")]],
    ["filtered-conversion.json", ["convert", sample("trace.csv"), "--filter", "-o", "trace.wkf"]],
    ["coverage.json", ["check", "static", "--runs", "2", "--property", "legal"]],
    [
      "worst-case.json",
      [
        "check",
        "ucp",
        "--runs",
        "2",
        "--property",
        "legal",
        "--worst-case",
        "--set",
        "check.shrinking=0",
      ],
    ],
    [
      "regret.json",
      [
        "compare",
        sample("sharing/experiment.yaml"),
        "--policy",
        "ucp",
        "--regret",
        "--set",
        "policy.runs=4",
      ],
    ],
    ["resctrl.json", ["export", sample("log.jsonl"), "--as", "resctrl"]],
    ["service.json", ["run", sample("threads.yaml"), "--policy", "flexdcp-qos"]],
    ["prediction.json", ["predict", "zipf-sdd", sample("search.yaml")]],
    ["explanation.json", ["explain", "ucp"]],
    ["sweep-plan.json", ["sweep", sample("sweep.yaml"), "--dry-run"]],
    ["sweep-state.json", ["sweep", sample("sweep.yaml"), "--out", "shard", "--shard", "1/7"]],
  ])("keep every field of %s", (name, args) => {
    const { stdout } = waykeeper([...args, "--json"]);
    expectFieldsKept(JSON.parse(stdout), JSON.parse(readFileSync(sample(name), "utf8")));
  });

  it("read the readings and settings of a user's parts, whose file is gone", () => {
    const { epochs } = readLog(sample("custom-hardware.jsonl"));
    const [titles, ...rows] = waykeeper(["export", sample("custom-hardware.jsonl"), "--as", "csv"])
      .stdout.trimEnd()
      .split("\n")
      .map((line) => line.split(","));
    expect(rows.map((row) => Number(row[titles.indexOf("deaths.evicted")]))).toEqual(
      epochs.map(({ cores }) => cores[0].deaths.evicted),
    );
    expect(titles).toContain("configured.predictor.cores");
  });

  it.each(["profile.json", "level-profile.json"])("read %s whole", (name) => {
    expect(json(["profile", sample(name)])).toMatchObject(
      JSON.parse(readFileSync(sample(name), "utf8")),
    );
  });

  it("open a sweep's runs and summary whole, and keep every field and column", async () => {
    const [folder, keys] = [sample("sweep"), readdirSync(sample("sweep/runs"))];
    const stored = JSON.parse(readFileSync(join(folder, "sweep.json"), "utf8"));
    expect(await readSummary(join(folder, "sweep.json"))).toEqual(stored);
    expect(
      keys.filter((name) => new Store(folder).hasResult(name.replace(".json", ""))),
    ).toHaveLength(7);
    expectFieldsKept(
      JSON.parse(waykeeper(["sweep", sample("sweep.yaml"), "--out", "sweep", "--json"]).stdout),
      stored,
    );
    for (const name of ["results.csv", "cores.csv"]) {
      expectFieldsKept(tableIn(path(`sweep/${name}`)), tableIn(join(folder, name)));
    }
  });

  it("keep every id of list.json", () => {
    const idsIn = ({ format, version, ...lists }) =>
      Object.entries(lists).flatMap(([kind, items]) => items.map(({ id }) => `${kind}: ${id}`));
    const stored = idsIn(JSON.parse(readFileSync(sample("list.json"), "utf8")));
    expect(stored).toContain("policies: ucp");
    expect(idsIn(json("list"))).toEqual(expect.arrayContaining(stored));
  });

  it("open a failed run, and tell a task of another build by that build", async () => {
    expect(new Store(sample("failed-sweep")).endingOf(FAILED_KEY)).toMatchObject({
      reason: expect.stringContaining("out of ideas"),
    });
    await expect(readTask(sample("task.json"))).rejects.toThrow(
      /submitted by waykeeper 0\.1\.0\+\w+, and this is/,
    );
  });

  it("run the programs of a table of curves at its speeds", () => {
    const { cores } = json([
      "run",
      "--curves",
      sample("measured-curves.csv"),
      "--workload",
      "hungry",
      "--epochs",
      "3",
    ]);
    expect(cores[0].ipc).toBeCloseTo(1.5, 2);
    expect((1000 * cores[0].llc.misses) / cores[0].instructions).toBeCloseTo(2, 2);
  });

  it("read a packed trace as the table that it was made from", async () => {
    const [packed, table] = await Promise.all(
      ["trace.wkt", "trace.csv"].map((name) => read(sample(name))),
    );
    expect(table.rows.length).toBeGreaterThan(10);
    expect(packed).toEqual({
      ...table,
      format: "waykeeper-trace",
      notes: [...table.notes, "version-1"],
    });
  });

  it("say that a packed trace has no branches, also from a pipe and once it is packed again", () => {
    const input = readFileSync(sample("trace.wkt"));
    json(["convert", sample("trace.wkt"), "-o", "again.wkt"]);
    for (const { notes } of [
      json(["inspect", sample("trace.wkt")]),
      json(["run", "--trace", sample("trace.wkt")]),
      json("run --trace - --instructions 100", { input }),
      json("inspect again.wkt"),
    ]) {
      expect(notes).toContainEqual(expect.stringMatching(/no branches.*convert the source again/));
    }
  });

  it("read an exported table as the log that it was made from", () => {
    const [table, log] = ["table.csv", "budgeting.jsonl"].map((name) =>
      json(["inspect", sample(name)]),
    );
    expect(table).toMatchObject({ intervals: log.intervals, notes: [], warnings: [] });
    expect(table.totals).toEqual(log.totals);
  });

  it("still show the cycle of a counterexample, and keep every field of a log on curves", () => {
    expect(json(["run", sample("counterexample.yaml")]).check).toMatchObject({
      name: "delay",
      holds: false,
    });
    json(["run", sample("curves.yaml"), "--log", "curves.jsonl"]);
    const [now, stored] = [readLog(path("curves.jsonl")), readLog(sample("curves.jsonl"))];
    expect(now.header).toMatchObject(stored.header);
    expectFieldsKept(now, stored);
  });

  it.each([
    ["budgeting", "the monitors for resizing, a resize and a frequency"],
    ["threads", "the monitors of cost, barriers and insertion points"],
    ["coherence", "threads that share lines, and the CPI stack"],
  ])("keep every field of %s.jsonl, which has %s", (name) => {
    json(["run", sample(`${name}.yaml`), "--log", `${name}.jsonl`]);
    const [now, stored] = [path, sample].map((find) => readLog(find(`${name}.jsonl`)));
    expect(now.header).toMatchObject(stored.header);
    expectFieldsKept(now, stored);
  });

  it("keep what a user's policy says of its steps, and report that without the policy's file", () => {
    const stored = sample("explained.jsonl");
    const flags = ["--policy", sample("explained.ts"), "--log", "now.jsonl"];
    json(["run", sample("sharing/experiment.yaml"), ...flags]);
    expectFieldsKept(readLog(path("now.jsonl")), readLog(stored));
    write("alone.jsonl", readFileSync(stored));
    expect(waykeeper("report alone.jsonl -o alone.html")).toMatchObject({ status: 0, stderr: "" });
    const page = readFileSync(path("alone.html"), "utf8");
    for (const text of ["the core with more hits", "had 24 hits", "Guessed misses"])
      expect(page).toContain(text);
  });

  it("keep the counts of prefetches and of early misses", async () => {
    const stored = sample("sharing/prefetch.jsonl");
    const flags = ["--policy", "early-miss", "--set", "llc.prefetcher=next-line"];
    json(["run", sample("sharing/experiment.yaml"), ...flags, "--log", "now.jsonl"]);
    expectFieldsKept(readLog(path("now.jsonl")), readLog(stored));
    expect(await replay(stored)).toMatchObject({ own: true, diverged: null, warnings: [] });
  });

  it.each([
    "keeper",
    "talus",
    "prism",
    "share-all",
    "sbp-fixed",
    "set-classifier",
    "bank-aware",
    "adaptive-block-pinning",
    "drowsy-cache",
    "drrip",
    "shadow-policy-switch",
  ])("replay a log of %s, and keep its every field", async (policy) => {
    const stored = sample(`sharing/${policy}.jsonl`);
    expect(await replay(stored)).toMatchObject({ own: true, diverged: null, warnings: [] });
    json(["run", sample("sharing/experiment.yaml"), "--policy", policy, "--log", "now.jsonl"]);
    expectFieldsKept(readLog(path("now.jsonl")), readLog(stored));
  });
});

describe("stored formats of version 2", () => {
  it("read a packed trace as the table that it was made from, with every kind of branch", async () => {
    const [packed, table] = await Promise.all(
      ["trace.wkt", "trace.csv"].map((name) => read(join(ROOT, "test/samples/v2", name))),
    );
    const outcomes = packed.rows.flatMap(([kind, , outcome]) => (kind === "Branch" ? outcome : []));
    expect(new Set(outcomes)).toEqual(new Set(Object.values(OUTCOMES)));
    expect(packed).toEqual({ ...table, format: "waykeeper-trace" });
  });
});

describe("a file of a later version", () => {
  const later = (name) => readFileSync(sample(name), "utf8").replace(/(version"?: ?)1/, "$12");
  const REFUSAL = /version "?2"?, but this waykeeper reads version 1. Upgrade waykeeper/;

  it.each([
    ["log.jsonl", "replay"],
    ["experiment.yaml", "run"],
    ["counterexample.yaml", "run"],
    ["machine.yaml", "run --machine"],
    ["sweep.yaml", "sweep --dry-run"],
    ["profile.json", "run --curves"],
    ["sweep/sweep.json", "report -o never.html"],
    ["task.json", "sweep --out never --task"],
  ])("is refused: %s by %s", (name, command) => {
    const { status, stdout, stderr } = waykeeper([
      ...command.split(" "),
      write(`later/${name}`, later(name)),
    ]);
    expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
    expect(stderr).toMatch(REFUSAL);
  });

  it("is not replaced by a sweep, as a damaged one is", () => {
    const summary = write("newer/sweep.json", later("sweep/sweep.json"));
    const { status, stderr } = waykeeper(["sweep", sample("sweep.yaml"), "--out", "newer"]);
    expect([status, readFileSync(summary, "utf8")]).toEqual([2, later("sweep/sweep.json")]);
    expect(stderr).toMatch(REFUSAL);
    const run = `runs/${FAILED_KEY}.failed.json`;
    write(`newer/${run}`, later(`failed-sweep/${run}`));
    expect(() => new Store(path("newer")).endingOf(FAILED_KEY)).toThrow(REFUSAL);
  });
});
