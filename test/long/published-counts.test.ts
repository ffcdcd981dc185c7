import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { sandbox } from "../support/cli.js";
import { sum, times } from "../support/machine.js";
import { data, tool } from "../support/needs.js";

const { write, json, path, folder, waykeeper } = sandbox();

const flags = (settings) =>
  Object.entries(settings).flatMap(([key, value]) => ["--set", `${key}=${value}`]);

function runOn(trace, settings, more = []) {
  return json(["run", "--trace", trace, ...flags(settings), ...more]);
}

function text(context, name) {
  const file = data(context, name);
  if (!name.endsWith(".xz")) return readFileSync(file, "utf8");
  return execFileSync(tool(context, "xz"), ["-dc", file], { encoding: "utf8", maxBuffer: 2 ** 28 });
}

/** Dinero flushes at the end. Reads of that many unused lines push every dirty one out as well. */
function withFlush(context, name, lines, line) {
  const sweep = times(lines, (i) => `0 ${(2 ** 40 + i * line).toString(16)}\n`).join("");
  return write("flushed.din", text(context, name) + sweep);
}

describe("Dinero IV's published counts for mm.32", () => {
  it.for([
    ["u0b16a8", "din", 8 << 20, 8, {}, 1795, 28_720, 17_664],
    ["u0b16a8D", "xdin", 8 << 20, 8, {}, 1795, 28_720, 17_664],
    ["u8b16a4", "din", 8192, 4, {}, 20_248, 323_968, 49_792],
    ["u8b16a4D", "xdin", 8192, 4, {}, 20_248, 323_968, 49_792],
    ["u8b16a4An", "din", 8192, 4, { "llc.writeAllocate": false }, 22_445, 307_408, 45_760],
    ["u8b16a4rf", "din", 8192, 4, { "llc.replacement": "fifo" }, 24_235, 387_760, 53_936],
    ["u8b16a4ww", "din", 8192, 4, { "llc.writePolicy": "write-through" }, 20_248, 323_968, 25_704],
    ["u8b16a512", "din", 8192, 512, {}, 19_452, 311_232, 41_520],
    ["u8b16a512D", "xdin", 8192, 512, {}, 19_452, 311_232, 41_520],
  ])("come out for %s", ([, form, size, ways, options, misses, bytesIn, bytesOut], context) => {
    const name = `dinero/mm.32.${form}.xz`;
    const settings = { line: 16, "llc.size": size, "llc.ways": ways, ...options };
    const { cores, memory } = runOn(data(context, name), settings, ["--machine", "llc-only"]);
    expect(cores[0].llc).toMatchObject({ accesses: 265_775, misses });
    expect(memory.reads * 16).toBe(bytesIn);

    const flushed = runOn(withFlush(context, name, size / 16, 16), settings, [
      "--machine",
      "llc-only",
    ]);
    const { writebacks } = flushed.cores[0].llc;
    // A store that goes through to memory is one word.
    expect(writebacks * 16 + (flushed.memory.writes - writebacks) * 4).toBe(bytesOut);
  });

  it("come out for three levels, with an 11-way LLC of 53,248 sets", (context) => {
    const name = "dinero/mm.32.xdin.xz";
    const settings = { "l2.size": "1MiB", "l2.ways": 16, "llc.size": 37_486_592, "llc.ways": 11 };
    const [{ l1i, l1d, l2, llc }] = runOn(data(context, name), settings).cores;
    const [flushed] = runOn(withFlush(context, name, 700_000, 64), settings).cores;
    expect([l1i, l1d, l2, llc].map(({ misses }) => misses)).toEqual([198, 6812, 589, 589]);
    expect([
      l1i.accesses,
      l1d.accesses,
      l2.accesses + flushed.l1d.writebacks,
      llc.accesses + flushed.l2.writebacks,
    ]).toEqual([188_971, 76_804, 8658, 939]);
    expect(["l1i", "l1d", "l2", "llc"].map((level) => flushed[level].writebacks * 64)).toEqual([
      0, 105_472, 22_400, 22_400,
    ]);
  });
});

describe("the CS:APP cache lab's counts", () => {
  it.for([
    ["yi.trace", 4, 2, 4, 4, 5],
    ["trans.trace", 2, 1, 3, 167, 71],
    ["trans.trace", 2, 2, 3, 201, 37],
    ["trans.trace", 2, 4, 3, 212, 26],
    ["trans.trace", 5, 1, 5, 231, 7],
    ["long.trace.xz", 5, 1, 5, 265_189, 21_775],
  ])("come out for %s with s=%i E=%i b=%i", ([name, s, ways, b, hits, misses], context) => {
    // The lab skips fetches and ignores sizes.
    const trace = text(context, `lackey/${name}`)
      .replace(/^I.*\n/gm, "")
      .replace(/,\d+/g, ",1");
    const settings = { line: 2 ** b, "llc.size": 2 ** (s + b) * ways, "llc.ways": ways };
    const { cores } = runOn(write("lab.trace", trace), settings, ["--machine", "llc-only"]);
    expect(cores[0].llc).toMatchObject({ accesses: hits + misses, misses });
  });
});

describe("real traces", () => {
  it("in ChampSim's form give their instructions, loads, stores and distinct lines", (context) => {
    const trace = data(context, "champsim/backward.trace.xz");
    const settings = flags({ "l1d.size": "64MiB", "l1d.ways": 64 });
    const { stdout, stderr } = waykeeper(["run", "--trace", trace, ...settings, "--json"]);
    expect(stderr).toMatch(/^waykeeper: warning: backward: .* cut to 32 bits/);
    expect(JSON.parse(stdout).cores[0]).toMatchObject({
      instructions: 1_000_000,
      l1i: { accesses: 1_000_000 },
      l1d: { accesses: 301_923 + 119_360, misses: 2298 },
    });
  });

  it.for([
    ["403.gcc.gz", 203_728_525, 45_675],
    ["456.hmmer.gz", 199_984_232, 565_407],
    ["464.h264ref.gz", 202_454_812, 252_571],
  ])("such as %s go straight to the LLC", ([name, instructions, reads], context) => {
    const [core] = runOn(data(context, `ramulator/${name}`), {}).cores;
    expect(core).toMatchObject({ instructions, llc: { accesses: reads } });
    expect(core).not.toHaveProperty("l1d");
  });

  it("with write-backs miss as often as exact shadow tags predict, at each way count", (context) => {
    const trace = data(context, "ramulator/435.gromacs.gz");
    const more = ["--epoch", "1G", "--log", "exact.jsonl"];
    runOn(trace, { "umon.sets": "all" }, more);
    const { hits, misses } = JSON.parse(readFileSync(path("exact.jsonl"), "utf8").split("\n")[1])
      .cores[0].umon;
    for (const ways of [1, 5, 11, 16]) {
      const { cores } = runOn(trace, { "llc.ways": ways, "llc.size": ways * 2 ** 17 });
      expect(cores[0].llc.misses).toBe(misses + sum(hits.slice(ways)));
    }
  });

  it("of hmmer and h264ref rank ucp over lru over static", (context) => {
    const traces = ["456.hmmer.gz", "464.h264ref.gz"].flatMap((name) => [
      "--trace",
      data(context, `ramulator/${name}`),
    ]);
    const { results } = json(["compare", ...traces, "--policy", "lru,static,ucp"]);
    const [lru, even, ucp] = results.map(({ metrics }) => metrics.weightedSpeedup);
    expect(ucp).toBeGreaterThan(lru);
    expect(lru).toBeGreaterThan(even);
  });
});

describe("cachegrind", () => {
  it("agrees within 2% on the L1 misses of a program, from record and from lackey", (context) => {
    const valgrind = tool(context, "valgrind");
    write("words", times(900, (i) => `${Math.imul(i, 2654435761) >>> 0}\n`).join(""));
    const under = (...options) =>
      execFileSync(valgrind, [...options, tool(context, "gzip"), "-c", "words"], {
        cwd: folder,
        stdio: "ignore",
        // As record sets it, since reading it takes the C library some lines of code.
        env: { ...process.env, GLIBC_TUNABLES: "glibc.cpu.hwcaps=-ERMS" },
      });
    under("--tool=lackey", "--trace-mem=yes", "--log-file=gzip.lackey");
    const caches = ["--I1=32768,8,64", "--D1=32768,8,64", "--LL=2097152,16,64"];
    under("--tool=cachegrind", "--cache-sim=yes", ...caches, "--cachegrind-out-file=gzip.out");

    const report = readFileSync(path("gzip.out"), "utf8");
    const fields = (name) => new RegExp(`^${name}: (.*)`, "m").exec(report)[1].trim().split(" ");
    const theirs = Object.fromEntries(
      fields("events").map((event, i) => [event, Number(fields("summary")[i])]),
    );
    waykeeper("record -o gzip.wkt -- gzip -c words");
    expect(theirs.Ir).toBeGreaterThan(1e6);
    const ratios = ["gzip.lackey", "gzip.wkt"].flatMap((trace) => {
      const [ours] = runOn(trace, { l2: "none" }).cores;
      return [
        ours.instructions / theirs.Ir,
        ours.l1i.misses / theirs.I1mr,
        ours.l1d.misses / (theirs.D1mr + theirs.D1mw),
      ];
    });
    for (const ratio of ratios) {
      expect(Math.abs(ratio - 1)).toBeLessThan(0.02);
    }
  });
});
