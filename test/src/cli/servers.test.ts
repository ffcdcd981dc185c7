// From a server's log to schemata, as a user goes.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { BIN, ROOT, readLog, sandbox } from "../../support/cli.js";
import { times } from "../../support/machine.js";

const { folder, path, write, waykeeper, json } = sandbox();

const HEADER = "Time,Core,IPC,LLC Misses,LLC[KB],MBL[MB/s],MBR[MB/s]\n";
const sample = (i, { ipc = 1.5, misses = 3e6 } = {}) => {
  const time = `2026-02-03 09:00:${String(i).padStart(2, "0")}`;
  return `${time},"0-3",${ipc},${misses + i},4096.0,200.0,0.0\n${time},"4-5",0.25,${5e7 + i},20000.0,6000.0,0.0\n`;
};
const pqos = (options?) => HEADER + times(6, (i) => sample(i, options)).join("");
write("pqos.csv", pqos());

function tree(name, schemata, files = {}) {
  const info = { "info/L3/cbm_mask": "fff", "info/L3/num_closids": 8, "info/L3/min_cbm_bits": 1 };
  const all = { schemata, ...info, ...files };
  for (const [file, text] of Object.entries(all)) write(`${name}/${file}`, `${text}\n`);
  return name;
}
const bandwidth = (least, step, isLinear) => ({
  "info/MB/num_closids": 8,
  "info/MB/min_bandwidth": least,
  "info/MB/bandwidth_gran": step,
  "info/MB/delay_linear": isLinear,
});
tree("intel", "L3:0=fff;1=fff\nMB:0=100;1=100", {
  ...bandwidth(10, 10, 1),
  "info/L3/min_cbm_bits": 2,
  size: "L3:0=25165824;1=25165824",
});

describe("replay", () => {
  it("takes the machine from a resctrl tree, and writes decisions that export and report take", () => {
    json("replay pqos.csv --policy keeper-cat --resctrl intel --log decided.jsonl");
    const { groups } = JSON.parse(
      waykeeper("export decided.jsonl --as resctrl --resctrl intel --json").stdout,
    );
    expect(groups.map(({ schemata }) => schemata)).toEqual(["L3:0=fff;1=fff\n", "L3:0=3;1=3\n"]);
    const rows = parse(waykeeper("export decided.jsonl --as csv").stdout, { columns: true });
    expect(rows.at(-1)).toMatchObject({
      name: "4-5",
      llc_misses: "50000005",
      llc_ways: "2",
      state: "fencing",
    });
    expect(waykeeper("report decided.jsonl -o page.html").status).toBe(0);
    expect(readFileSync(path("page.html"), "utf8")).toContain("masks 0xfff,0x3");
  });

  it("still reads decisions of version 1, and refuses a later one", () => {
    const stored = join(ROOT, "test/samples/v1/decisions.jsonl");
    expect(waykeeper(["export", stored, "--as", "resctrl", "--core", "1"]).stdout).toBe("L3:0=1\n");
    write("later.jsonl", readFileSync(stored, "utf8").replace('"version":1', '"version":2'));
    expect(waykeeper("inspect later.jsonl").stderr).toMatch(/format version 2/);
  });

  it.each([[[]], [["--json"]]])("decides while the tool is still writing (%j)", async (flags) => {
    const child = spawn(
      process.execPath,
      [BIN, "replay", "-", "--policy", "keeper-cat", ...flags],
      { cwd: folder },
    );
    let output = "";
    const fenced = new Promise((resolve) =>
      child.stdout.on("data", (chunk) => {
        output += chunk;
        if (/fencing.*0x1\b/.test(output)) resolve(true);
      }),
    );
    const closed = once(child, "close");
    child.stdin.write(pqos());
    expect(await Promise.race([fenced, closed])).toBe(true);
    child.stdin.end(sample(6));
    expect(await closed).toEqual([0, null]);
    if (flags.length > 0) expect(JSON.parse(output).decisions).toHaveLength(7);
    else expect(output).toContain("on 7 epochs");
  });

  it("counts a group's instructions over all its CPUs, and logs the estimate's masks", () => {
    const rows = times(
      16,
      (i) => `web,${i + 1},${1 + i / 16},${2 - i / 10}\nbatch,${i + 1},0.25,50\n`,
    );
    write("curves.csv", `bench,nr_ways,ipc,llcmpki\n${rows.join("")}`);
    const { estimate } = json(
      "replay pqos.csv --policy ucp --curves curves.csv --what-if --log estimate.jsonl",
    );
    expect(estimate.logged.cores.map(({ instructions }) => instructions)).toEqual([
      6 * 4 * 1.5 * 2e9,
      6 * 2 * 0.25 * 2e9,
    ]);
    expect(readLog(path("estimate.jsonl")).result.cores).toMatchObject([{ ways: 15 }, { ways: 1 }]);
  });

  it.each([
    ["--log pqos.csv", /would overwrite an input/],
    ["--resctrl intel --log intel/schemata", /which replay only reads/],
    ["--group web", /must have the form web=0-23/],
  ])("refuses %s", (flags, message) => {
    expect(waykeeper(`replay pqos.csv ${flags}`)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });
});

it("inspect keeps groups apart whose names are lists of CPUs", () => {
  write("lists.csv", pqos().replaceAll("0-3", "0,1,2,3").replaceAll("4-5", "4,5"));
  expect(waykeeper("inspect lists.csv").stdout).toMatch(/cores +0,1,2,3; 4,5\n/);
});

it("inspect gives advice once, and takes the flags that follow it", () => {
  write("wide.csv", `epoch,core,instructions\n${times(24, (cpu) => `0,${cpu},5\n`).join("")}`);
  expect(waykeeper("inspect wide.csv").stdout.match(/llc\.ways/g)).toHaveLength(1);
  for (const flags of ["--set llc.ways=32", "--group a=0-11 --group b=12-23"])
    expect(json(`inspect wide.csv ${flags}`).policies).toContainEqual({ id: "static", runs: true });
});

describe("export --as curves", () => {
  it("joins logs under several masks, and draws straight lines between them in CPI and MPKI", () => {
    write("narrow.csv", pqos({ ipc: 0.5, misses: 8e6 }));
    write("full.csv", pqos({ ipc: 1, misses: 4e6 }));
    const { status, stderr } = waykeeper(
      "export narrow.csv full.csv --as curves --ways 2,0xf --mhz 1000 --group web=0-3 -o web.csv",
    );
    expect([status, stderr]).toEqual([
      0,
      expect.stringContaining("web was measured with 2, 4 of 4 ways"),
    ]);
    const rows = parse(readFileSync(path("web.csv")), { columns: true });
    expect(rows.map(({ ipc, llcmpki }) => [Number(ipc), Number(llcmpki)])).toEqual([
      [0.5, 4],
      [0.5, 4],
      [0.666667, 2.5],
      [1, 1],
    ]);
    expect(json("run --curves web.csv --workload web --epochs 2").cores[0].ipc).toBeCloseTo(1, 2);
  });

  it("takes the masks from a log that has them, less the first interval after a change", () => {
    write(
      "masks.csv",
      "epoch,instructions,cycles,llc_misses,llc_mask\n0,1000,2000,9,1\n1,1000,9000,7,3\n2,1000,1000,2,3\n",
    );
    expect(waykeeper("export masks.csv --as curves").stdout).toMatch(
      /\nall,1,0.5,9,\s+all,2,1,2,\s+$/,
    );
  });

  it.each([
    ["pqos.csv --as curves", /Give --ways/],
    ["pqos.csv --as curves --ways 4", /only with 4 ways/],
    ["pqos.csv --as curves --ways 4,8", /2 values for 1 log/],
    ["pqos.csv pqos.csv --as csv", /takes one log/],
  ])("refuses %s", (args, message) => {
    expect(waykeeper(`export ${args}`)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });
});

describe("export --as resctrl", () => {
  // Under a limit of a quarter, b draws 2 GB/s.
  write(
    "limits.csv",
    "duration_s,core,memory_traffic_bytes,llc_mask,bandwidth_percent\n1,a,9,fff,100\n1,b,2000000000,3,25\n",
  );

  it.each([
    ["intel", "L3:0=3;1=3\nMB:0=30;1=30\n", 100],
    [
      tree("amd", "L3:0=fff;8=fff\nMB:0=2048;8=2048", bandwidth(0, 1, 0)),
      "L3:0=3;8=3\nMB:0=16;8=16\n",
      2048,
    ],
    [tree("limited-amd", "L3:0=fff\nMB:0=80", bandwidth(0, 1, 0)), "L3:0=3\nMB:0=16\n", 2048],
    [tree("arm", "L3PBM:0=fff\nMBMAX:0=100"), "L3PBM:0=3\nMBMAX:0=25\n", 100],
    [
      tree("mbps", "L3:0=fff\nMB:0=4294967295", bandwidth(10, 10, 1)),
      "L3:0=3\nMB:0=1908\n",
      4294967295,
    ],
    [tree("cache-only", "L3:0=fff"), "L3:0=3\n", undefined],
  ])("writes bandwidth in the unit of %s", (name, schemata, unlimited) => {
    const { groups } = JSON.parse(
      waykeeper(`export limits.csv --as resctrl --resctrl ${name} --json`).stdout,
    );
    expect([groups[0].bandwidth, groups[1].schemata]).toEqual([unlimited, schemata]);
  });

  it("counts the class that io_alloc takes", () => {
    tree("io", "L3:0=fff", { "info/L3/num_closids": 3, "info/L3/io_alloc": "enabled" });
    expect(waykeeper("export limits.csv --as resctrl --resctrl io").stderr).toMatch(
      /needs 2 groups .* at most 2/,
    );
  });
});
