import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { BIN, sandbox } from "../../support/cli.js";
import { times } from "../../support/machine.js";
import { champsimRecord } from "../../support/traces.js";

const { write, path, folder, json, waykeeper } = sandbox();

/** Longer than what a core keeps in memory for a restart. */
const LONG = times(
  300_000,
  (i) => `${2 - (i % 3)} ${(Math.imul(i, 40503) & 0xfffff).toString(16)}\n`,
).join("");
write("stdin", LONG);
write(
  "threads.csv",
  "thread,kind,address,instructions\n7,load,0,3\n9,store,0x40,2\n7,load,0x41,1\n",
);

mkdirSync(path("tmp"));
const env = { ...process.env, TMPDIR: path("tmp"), NODE: process.execPath, BIN };
const shell = (script) =>
  spawnSync("sh", ["-c", script.replace("waykeeper", '"$NODE" "$BIN"')], {
    cwd: folder,
    env,
    encoding: "utf8",
    timeout: 100_000,
  });

describe("inspect", () => {
  it("gives a trace's counts, what it lacks and its first references", () => {
    const inspection = json("inspect -", { input: gzipSync(readFileSync(path("threads.csv"))) });
    expect(inspection).toMatchObject({
      format: "trace-csv",
      containers: ["gzip"],
      ...{ records: 3, instructions: 6, loads: 2, stores: 1 },
      footprint: { lines: 2, bytes: 128, exact: true },
      threads: [
        { id: 7, instructions: 4 },
        { id: 9, instructions: 2 },
      ],
      lacks: ["programCounters", "sizes", "dependences", "branches"],
    });
    expect(inspection.first[1]).toEqual({
      kind: "store",
      address: "0x40",
      instructions: 2,
      thread: 9,
    });
    const caveats = Object.fromEntries(inspection.policies.map((each) => [each.id, each.caveats]));
    expect(caveats).toMatchObject({ ucp: [], "mlp-ucp": [expect.stringContaining("estimate")] });
    expect(waykeeper("inspect threads.csv").stdout).toMatch(
      /loads +2.*Lacks.*Policies.*store +0x40/s,
    );
  });

  it("counts branches, and a run says what a trace lacks", () => {
    const rows = "i,64,,,taken\ni,16,,,call\ns,800,,,\ni,64,,,taken\n";
    write("both.csv", `kind,address,sources,destinations,branch\n${rows}`);
    write("branches.csv", `kind,address,,,branch\n${rows}`);
    write("registers.csv", `kind,address,sources,destinations,\n${rows}`);
    const inspection = json("inspect both.csv");
    expect(inspection).toMatchObject({
      branches: 3,
      branchOutcomes: { taken: 2, call: 1, jump: 0 },
      lacks: ["sizes"],
    });
    expect(inspection.first.map(({ branch }) => branch)).toEqual([
      "taken",
      undefined,
      "call",
      "taken",
    ]);
    expect(waykeeper("inspect both.csv").stdout).toMatch(/branches +3: 2 taken, 1 call\n/);
    expect(json("inspect registers.csv")).not.toHaveProperty("branches");
    const lacking = (name) =>
      json(`run --trace ${name}.csv`).notes.flatMap(
        (note) => /no .* in the trace/.exec(note) ?? [],
      );
    expect(["both", "branches", "registers", "threads"].map(lacking)).toEqual([
      [],
      ["no dependences in the trace"],
      ["no branches in the trace"],
      ["no dependences or branches in the trace"],
    ]);
  });
});

describe("convert", () => {
  it("keeps threads, which --split-threads gives a core each", () => {
    expect(json("convert threads.csv -o threads.wkt")).toMatchObject({ instructions: 6 });
    const [source, packed] = ["csv", "wkt"].map((end) =>
      json(`run --trace threads.${end} --split-threads`),
    );
    expect(packed).toEqual(source);
    expect(source.cores).toMatchObject([
      { name: "threads#7", instructions: 4, l1d: { accesses: 2 } },
      { name: "threads#9", instructions: 2, l1d: { accesses: 1 } },
    ]);
  });

  it("leaves an earlier output as it was when it fails, and can salvage a cut trace", () => {
    const records = times(5000, (i) => champsimRecord({ ip: 64 + i }));
    write("cut/in", Buffer.concat(records).subarray(0, -1));
    write("cut/out", "kept");
    const { status, stderr } = waykeeper("convert cut/in -o cut/out");
    expect([status, stderr]).toEqual([2, expect.stringContaining("63 bytes into its last record")]);
    expect([readdirSync(path("cut")), readFileSync(path("cut/out"), "utf8")]).toEqual([
      ["in", "out"],
      "kept",
    ]);

    expect(waykeeper("convert cut/in -o cut/out --salvage --skip 9").stderr).toContain("warning");
    const inspection = JSON.parse(waykeeper("inspect cut/out --json").stdout);
    expect(inspection).toMatchObject({ source: "champsim", instructions: 4990 });
    expect(inspection.warnings).toEqual([expect.stringContaining("only the part")]);
  });
});

describe("a pipe", () => {
  it("gives a file's result where it must restart, and leaves no temporary file", () => {
    const flags = "--instructions 250k --policy ucp";
    const result = json(`run --trace - ${flags}`, { input: LONG, env });
    expect(result).toEqual(json(`run --trace stdin ${flags}`));
    expect([result.cores[0].restarts, readdirSync(path("tmp"))]).toEqual([2, []]);
  });

  it("with a name gives a file's comparison, also on two cores", () => {
    mkdirSync(path("fifo"));
    execFileSync("mkfifo", [path("fifo/stdin")]);
    const flags = (trace) => `compare --trace ${trace} --trace ${trace} --policy ucp`;
    const { stdout } = shell(
      `gzip -1 <stdin >fifo/stdin & waykeeper ${flags("fifo/stdin")} --json`,
    );
    expect(JSON.parse(stdout)).toEqual(json(flags("stdin")));
  });

  it("with no end is read only as far as the runs need", () => {
    const { stdout } = shell(
      "yes '2 abc' | waykeeper compare --trace - --policy lru --instructions 1k --json",
    );
    expect(JSON.parse(stdout).results[0].cores[0].instructions).toBe(1000);
  });

  it("has its faults named by line, also in compare", () => {
    const { status, stderr } = waykeeper("compare --trace -", { input: `${LONG}oops\n`, env });
    expect([status, readdirSync(path("tmp"))]).toEqual([2, []]);
    expect(stderr).toMatch(/^waykeeper: standard input, line 300001: .*oops.*\n$/);
  });
});
