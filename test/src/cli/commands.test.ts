import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { progressLine } from "../../../src/output/terminal/progress-bar.js";
import { sparkline } from "../../../src/output/terminal/sparkline.js";
import { ROOT, readLog, sandbox } from "../../support/cli.js";

const { write, path, json, waykeeper } = sandbox();

const SMALL =
  "--instructions 200k --epoch 20k --set llc.size=64KiB --set l2=none --set l1d.size=4KiB";
const MIX = `--workload loop:size=48KiB --workload stream ${SMALL}`;
write("456.tiny.din", "2 4000a0\n0 7fe0\n2 4000a4\n1 7fe0\n");

describe("run", () => {
  it("takes traces and workloads in the order given", () => {
    const { cores } = json(
      "run --workload loop --trace 456.tiny.din --workload stream+zipf --instructions 1k",
    );
    expect(cores.map(({ name, restarts }) => [name, restarts > 0])).toEqual([
      ["loop", false],
      ["tiny", true],
      ["stream+zipf", false],
    ]);
  });

  it("leaves out what does not apply", () => {
    const result = json(`run ${MIX}`);
    expect(result).toMatchObject({ format: "waykeeper-result", version: 1, policy: "lru" });
    expect(Object.keys(result.energy.parts)).toEqual(["cores", "l1i", "l1d", "llc", "memory"]);
    for (const key of ["l2", "ways"]) expect(result.cores[0]).not.toHaveProperty(key);
  });

  it("holds a static partition given as ways or as masks", () => {
    const byWays = json(`run ${MIX} --policy static --set policy.ways=13,3`);
    expect(byWays.cores.map(({ ways }) => ways)).toEqual([13, 3]);
    expect(json(`run ${MIX} --policy static --set policy.masks=1fff,0xE000`)).toEqual(byWays);
  });

  it("says how far a trace can be trusted", () => {
    write("bare.din", "0 7fe0\n5 7fe0\n");
    const { stdout } = waykeeper("run --trace bare.din --policy ucp");
    for (const part of ["taken as independent", "IPC means little", "skipped", "only one epoch"]) {
      expect(stdout).toContain(part);
    }
  });

  it("logs the same lines with and without gzip, and the overrun apart", () => {
    for (const name of ["a.jsonl", "a.jsonl.gz"]) json(`run ${MIX} --policy ucp --log ${name}`);
    const log = readLog(path("a.jsonl"));
    expect(readLog(path("a.jsonl.gz"))).toEqual(log);
    const [fast] = log.epochs.at(-2).cores;
    expect([fast.instructions, fast.overrun.cycles, fast.umon.hits.length]).toEqual([
      0, 20_000, 16,
    ]);
  });

  it("prints a name's control characters harmlessly", () => {
    write("\x1b[2Jx.din", "2 abc\n");
    expect(waykeeper("run --trace \x1b[2Jx.din").stdout).toContain("\ufffd[2Jx");
  });
});

describe("compare", () => {
  it("gives each policy's run in order, with metrics against the runs alone", () => {
    const settings = "--set policy.ways=2,14 --set policy.decay=0";
    const { results } = json(`compare ${MIX} --policy ucp,static --policy lru ${settings}`);
    const own = ["ucp --set policy.decay=0", "static --set policy.ways=2,14", "lru"];
    const alone = ["loop:size=48KiB", "stream"].map(
      (w) => json(`run --workload ${w} ${SMALL}`).cores[0].ipc,
    );
    for (const [i, { metrics, ...result }] of results.entries()) {
      expect(result).toEqual(json(`run ${MIX} --policy ${own[i]}`));
      const [a, b] = result.cores.map(({ ipc }, core) => ipc / alone[core]);
      expect(metrics.weightedSpeedup).toBeCloseTo(a + b, 12);
    }
  });

  it("runs a random workload alone on the numbers that it drew in the mix", () => {
    const { results, alone } = json(
      "compare --workload zipf --workload zipf --policy lru --instructions 100k",
    );
    const misses = (cores) => cores.map(({ l1d }) => l1d.misses);
    expect(misses(alone)).toEqual(misses(results[0].cores));
    expect(new Set(misses(alone)).size).toBe(2);
  });

  it("leaves keeper out where it cannot run, unless it was asked for", () => {
    const command = `compare ${MIX} --set llc.replacement=drrip`;
    expect(waykeeper(command)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("keeper is left out: "),
    });
    expect(waykeeper(`${command} --policy keeper`).status).toBe(2);
  });

  it("prints the machine, a row per core, a total, a chart and the metrics", () => {
    const { stdout, stderr } = waykeeper(`compare ${MIX}`);
    expect(stdout).toMatch(/LLC +64 KiB 16-way/);
    expect(stdout.match(/^(loop|stream) .*[▁-█]{24}$/gm)).toHaveLength(8);
    expect(stdout.match(/^total +400,000/gm)).toHaveLength(4);
    expect(stdout).toMatch(/^ucp +\d\.\d{3} +\+\d+\.\d%/m);
    expect([stderr, stdout.includes("\x1b")]).toEqual(["", false]);
  });
});

describe("an experiment file", () => {
  write("study/m.yaml", "llc: { size: 64KiB }\nl2: none\n");
  write("study/t.din", "2 abc\n0 def0\n");
  const yaml = [
    "trace: t.din",
    "workload: [stream]",
    "policy: static",
    "machine: m.yaml",
    "set:",
    "  policy.masks: [0xff00, 0100]",
    "  l1d: { size: 4KiB }",
    "instructions: 5_000",
    "",
  ].join("\n");
  const flags =
    "--trace study/t.din --workload stream --instructions 5k --machine study/m.yaml --set l1d.size=4K";

  it("equals the same flags, with paths relative to itself, however it was saved", () => {
    const expected = json(`run ${flags} --policy static --set policy.masks=ff00,100`);
    for (const content of [
      yaml,
      `\ufeff${yaml.replaceAll("\n", "\r\n")}`,
      Buffer.from(`\ufeff${yaml}`, "utf16le"),
    ]) {
      write("study/e.yaml", content);
      expect(json("run study/e.yaml")).toEqual(expected);
    }
  });

  it("may hold its machine, which --machine replaces whole", () => {
    write("inline.yaml", "workload: loop\ninstructions: 1k\nmachine: { l2: none }\n");
    expect(json("run inline.yaml").cores[0]).not.toHaveProperty("l2");
    expect(json("run inline.yaml --machine default").cores[0]).toHaveProperty("l2");
  });

  it("is overridden by flags", () => {
    write("study/e.yaml", yaml);
    const more = "--policy ucp --instructions 2k --set l1d=none";
    expect(json(`run study/e.yaml ${more}`)).toEqual(json(`run ${flags} ${more}`));
  });
});

describe("a user's policy", () => {
  it("runs from a folder without node_modules, in run and in compare's workers", () => {
    copyFileSync(join(ROOT, "examples/patient-ucp.ts"), write("far/away.ts", ""));
    const result = json(`run ${MIX} --policy far/away.ts --set policy.gain=1.1 --log p.jsonl`);
    expect(readLog(path("p.jsonl")).epochs.map(({ state }) => state)).toContain("refilling");
    expect(result.cores[0].ways).toBeGreaterThanOrEqual(12);
    expect(
      json(`compare ${MIX} --policy far/away.ts --set policy.gain=1.1`).results[0],
    ).toMatchObject(result);
  });

  const policy = (body) => `
    import { map } from "rxjs/operators";
    import { definePolicy, repartitioning } from "waykeeper";
    import { z } from "zod";
    import { half } from "./half.js";
    export const mine = definePolicy({
      id: "mine", summary: "A test", hardware: { enforcement: "way-mask" },
      parameters: z.object({ at: z.number().default(2) }),
      signals: () => map(({ epoch }) => epoch),
      statechart: ({ machine, parameters }) => repartitioning(machine, (epoch) => { ${body}; return [half, half]; }),
    });`;
  write("half.ts", "export const half: number = 8;");

  it.each(["run", "compare"])(
    "that throws ends %s with status 1, its name and the epoch",
    (command) => {
      write("throws.ts", policy('if (epoch === parameters.at) throw new Error("boom")'));
      const { status, stdout, stderr } = waykeeper(`${command} ${MIX} --policy throws.ts`);
      expect([status, stdout, stderr]).toEqual([
        1,
        "",
        "waykeeper: policy mine threw in epoch 2: boom (at throws.ts:10)\n",
      ]);
    },
  );

  it.each(["run", "compare"])("cannot spoil the JSON of %s with console.log", (command) => {
    write("talks.ts", policy('console.log("hello")'));
    const { stdout, stderr } = waykeeper(`${command} ${MIX} --policy talks.ts --json`);
    expect([JSON.parse(stdout).version, stderr.slice(0, 6)]).toEqual([1, "hello\n"]);
  });
});

describe("list and explain", () => {
  it("list every kind, each entry with an id and a summary", () => {
    const { format, version, ...lists } = json("list");
    expect([format, version]).toEqual(["waykeeper-list", 1]);
    expect(Object.keys(lists).join(" ")).toBe(
      "policies monitors allocators enforcement replacement prefetchers models searches workloads machines formats logs properties",
    );
    for (const entry of Object.values(lists).flat())
      expect(Object.keys(entry).slice(0, 2)).toEqual(["id", "summary"]);
    expect(waykeeper("list workloads").stdout).toContain("size=1.5MiB");
  });

  it("list each policy once, under what it is for", () => {
    const { stdout } = waykeeper("list policies");
    const listed = [...stdout.matchAll(/^ {4}(\S+)/gm)].map(([, id]) => id);
    expect(listed).toEqual(json("list policies").policies.map(({ id }) => id));
    expect(new Set(listed).size).toBe(listed.length);
    expect(stdout).toMatch(/^ {2}Servers with CAT\n {4}kpart +Clusters/m);
  });

  it("explain a policy's source, parameters, needs and statechart", () => {
    const { stdout } = waykeeper("explain ucp");
    for (const part of [
      "Qureshi",
      "policy.decay",
      "default 0.5",
      "quota-lru",
      "5 M cycles",
      "stateDiagram-v2",
    ]) {
      expect(stdout).toContain(part);
    }
  });

  it.each([
    ["vantage", /settings +llc.array=zcache, llc.indexing=xor\n/],
    ["hawkeye", /replacement +hawkeye\n +traces +with program counters\n +epoch/],
    ["ship:signature=address", /settings +ship.signature=address\n +epoch/],
    ["gcd-cmp-mcr", /resizable +l1d, l2, llc\n/],
  ])("explain what %s needs, and nothing else", (policy, needs) => {
    expect(waykeeper(`explain ${policy}`).stdout).toMatch(needs);
  });

  it("name the file of a policy that is asked for without its ending", () => {
    write("thief.ts", "");
    expect(waykeeper("explain thief").stderr).toContain("Did you mean thief.ts?");
  });
});

describe("the terminal", () => {
  it("shows progress with a rate and the time left", () => {
    expect(progressLine({ fraction: 0.25, instructions: 1e8 }, 2)).toMatch(
      /^█{6}░{18} 25% {2}50.0 M instructions\/s {2}6 s left$/,
    );
  });

  it("draws ways from none to all", () => {
    expect(sparkline([0, 8, 16], 16, 6)).toBe("▁▁▄▄██");
  });
});
