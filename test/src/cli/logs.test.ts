import { readdirSync, readFileSync, renameSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { beforeAll, describe, expect, it } from "vitest";
import { run } from "waykeeper";
import { readLog, sandbox } from "../../support/cli.js";
import { perfPlain } from "../../support/logs.js";
import { sum } from "../../support/machine.js";

const { path, write, waykeeper, json } = sandbox();
const NAMES = ["=1+1", '@a,"b"\nc'];
let log = {};

beforeAll(async () => {
  const curves = [
    { apki: 30, llc: [30, 30, 30, 9, 2] },
    [
      { epochs: 900, apki: 9, llc: [9] },
      { apki: 40, llc: Array.from({ length: 16 }, (_, i) => 40 - i) },
    ],
  ];
  const cores = NAMES.map((name, i) => ({ name, curves: curves[i] }));
  // Long enough for its decisions and rows to wait on disk.
  await run({ cores, policy: "ucp", epochs: 3500, epoch: "100k", log: path("ucp.jsonl.gz") });
  log = readLog(path("ucp.jsonl.gz"));
});

describe("replay", () => {
  it("prints the logged decisions as one JSON value, and leaves no temporary file", () => {
    write("tmp/.keep", "");
    const { epochs, decisions, diverged } = json("replay ucp.jsonl.gz", {
      env: { ...process.env, TMPDIR: path("tmp") },
      maxBuffer: 2 ** 24,
    });
    expect({ epochs, diverged }).toEqual({ epochs: 3500, diverged: null });
    expect(decisions).toEqual(
      log.epochs.map(({ epoch, state, commands }) => ({ epoch, state, commands })),
    );
    expect(readdirSync(path("tmp"))).toEqual([".keep"]);
  });

  it("is a regression test for a policy's file, which may have moved with its log", () => {
    const source = (threshold) => `
      import { map } from "rxjs";
      import { allocating, definePolicy } from "waykeeper";
      export default definePolicy({ id: "mine", summary: "", signals: () => map(({ epoch }) => ({ age: epoch })),
        statechart: () => allocating({ initial: 2000, allocate: ({ age }) => (age < ${threshold} ? 2000 : 1000), commands: (mhz) => [{ type: "frequency", mhz }] }) });`;
    write("old/mine.ts", source(3));
    json("run --policy old/mine.ts --workload loop --epoch 1k --epochs 6 --log old/mine.jsonl");
    renameSync(path("old"), path("new"));
    write("new/mine.ts", source(4));
    const { status, stdout } = waykeeper("replay new/mine.jsonl");
    expect(status).toBe(1);
    expect(stdout).toMatch(
      /after epoch 3\n {2}logged +1000 MHz.*\n {2}replayed +2000 MHz.*\n {2}signal +\{ age: 3 \}/,
    );
  });

  it("says that another controller had no effect, and ends with 0 on a log that was cut", () => {
    const input = readFileSync(path("ucp.jsonl.gz")).subarray(0, 30_000);
    const { status, stdout, stderr } = waykeeper("replay - --policy static --what-if", { input });
    expect([status, stderr]).toEqual([
      0,
      expect.stringMatching(/^waykeeper: warning: standard input was cut short/),
    ]);
    expect(stdout).toMatch(/had no effect on the samples.*What if.*logged IPC/s);
  });

  it.each(["replay damaged --json", "export damaged --as csv"])(
    "%s prints nothing but the error",
    (args) => {
      const lines = [log.header, ...log.epochs.slice(0, 400)].map((line) => JSON.stringify(line));
      write("damaged", `${lines.with(300, "{").join("\n")}\n`);
      expect(waykeeper(args)).toMatchObject({
        status: 2,
        stdout: "",
        stderr: expect.stringMatching(/^waykeeper: damaged, line 301: [^\n]*\n$/),
      });
    },
  );
});

describe("export", () => {
  it("writes a row for each epoch and core, in which a name stays text, and reads it back", () => {
    expect(waykeeper("export ucp.jsonl.gz --as CSV -o table.csv")).toMatchObject({
      status: 0,
      stdout: "",
      stderr: "",
    });
    const rows = parse(readFileSync(path("table.csv")), { columns: true });
    expect(rows).toHaveLength(7000);
    expect(rows.slice(2, 4)).toMatchObject(
      log.epochs[1].cores.map((core, i) => ({
        epoch: "1",
        core: `${i}`,
        name: `'${NAMES[i]}`,
        llc_ways: `${core.ways}`,
        l2_misses: "",
        duration_s: "0.00005",
      })),
    );
    expect(sum(rows.map((row) => Number(row.llc_misses)))).toBe(log.result.memory.reads);
    const [ours, back] = ["ucp.jsonl.gz", "table.csv"].map((name) => json(["inspect", name]));
    expect(back).toMatchObject({
      format: "csv",
      intervals: 3500,
      cores: NAMES,
      totals: ours.totals,
      notes: [],
    });
    expect(back.policies).toContainEqual({ id: "ucp", runs: true });
  });

  it("writes schemata under a comment for each core, or one core's alone", () => {
    expect(waykeeper("export ucp.jsonl.gz --as resctrl --epoch 0").stdout).toMatch(
      /^# core 0, =1\+1: 8 bits.*\nL3:0=ff\n# core 1, .*c: 8 bits.*\nL3:0=ff00\n$/,
    );
    expect(waykeeper("export ucp.jsonl.gz --as resctrl --core 1").stdout).toBe("L3:0=ffe0\n");
    expect(waykeeper("export ucp.jsonl.gz --as resctrl --core 1 --json")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("takes no --core"),
    });
  });

  it.each([
    ["ucp.jsonl.gz --as csv -o ./ucp.jsonl.gz", /would overwrite an input/],
    ["ucp.jsonl.gz --as resctrl --resctrl tmp -o tmp/schemata", /which export only reads/],
    ["ucp.jsonl.gz --as xml", /--as is "xml", but must be csv, resctrl or curves/],
    ["perf.txt --as resctrl", /perf.txt has no allocation/],
  ])("refuses %s", (args, message) => {
    write("perf.txt", perfPlain());
    expect(waykeeper(`export ${args}`)).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(message),
    });
  });
});

it("inspect says what a log is and has, and which policies can run on it", () => {
  const { stdout } = waykeeper("inspect -", { input: perfPlain() });
  expect(stdout).toMatch(/^perf {2}3 intervals, 1.500 s\n {2}cores {2}CPU0, CPU1\n/);
  expect(stdout).toMatch(/^llc_misses +48,000,000 {2}cache-misses$/m);
  expect(stdout).toMatch(
    /can run: static, fixed, .*way-alloc:metric=miss-rate.*cpi-model.*\n.*--curves: ucp/,
  );
});
