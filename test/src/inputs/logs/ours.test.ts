import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { constants, gunzipSync, gzipSync } from "node:zlib";
import { afterEach, beforeAll, describe, expect, it, vi } from "vitest";
import { replay, run } from "../../../../src/index.js";
import { ROOT, sandbox } from "../../../support/cli.js";
import { inspected } from "../../../support/logs.js";
import { sum } from "../../../support/machine.js";
import { tool } from "../../../support/needs.js";

const { path, write } = sandbox();
const inspect = (content) => inspected(write("changed", content));
let [text, result] = ["", {}];

beforeAll(async () => {
  const cores = [{ workload: "zipf" }, { workload: "stream" }];
  result = await run({
    cores,
    policy: "ucp",
    instructions: "100k",
    warmup: "10k",
    epoch: "1k",
    log: path("log"),
  });
  text = readFileSync(path("log"), "utf8");
});
afterEach(() => vi.unstubAllEnvs());

/** The epochs that are whole in the start of a log. */
const epochsIn = (start) =>
  start
    .toString()
    .split("\n")
    .slice(1, -1)
    .filter((line) => line.startsWith('{"epoch"')).length;

describe("a log of ours", () => {
  it("has the totals of its result", async () => {
    const { intervals, warmupIntervals, totals } = await inspected(path("log"));
    expect(intervals - warmupIntervals).toBe(result.epochs);
    expect(totals).toMatchObject({
      instructions: 200_000,
      cycles: sum(result.cores.map(({ cycles }) => cycles)),
      llcMisses: sum(result.cores.map(({ llc }) => llc.misses)),
      seconds: result.seconds,
      joules: expect.closeTo(result.energy.joules, 12),
    });
  });

  it.each([
    "log.jsonl",
    "budgeting.jsonl",
    "curves.jsonl",
    "threads.jsonl",
    "churn.jsonl",
    "coherence.jsonl",
  ])("of version 1, %s, opens whole and replays", async (name) => {
    const sample = join(ROOT, "test/samples/v1", name);
    expect(await replay(sample)).toMatchObject({
      epochs: epochsIn(readFileSync(sample)),
      own: true,
      diverged: null,
      warnings: [],
    });
  });

  it("gives every whole epoch when it is cut, plain or within a gzip block", async () => {
    const packed = gzipSync(text);
    for (const share of [0.1, 0.37, 0.5, 0.99]) {
      const [plain, gzip] = [Buffer.from(text), packed].map((bytes) =>
        bytes.subarray(0, Math.floor(share * bytes.length)),
      );
      const unpacked = gunzipSync(gzip, { finishFlush: constants.Z_SYNC_FLUSH });
      for (const [content, start] of [
        [plain, plain],
        [gzip, unpacked],
      ]) {
        expect(await inspect(content)).toMatchObject({
          intervals: epochsIn(start),
          warnings: [expect.stringMatching(/^LOG was cut short/)],
        });
      }
    }
    const withoutResult = text.replace(/.*\n$/, "");
    expect((await inspect(withoutResult)).warnings).toEqual([
      expect.stringMatching(/cut short.*no result line/),
    ]);
    expect((await inspect(text.trimEnd().replaceAll("\n", "\r\n"))).warnings).toEqual([]);
  });

  it("does so in xz too, with or without the system's", async (context) => {
    const packed = execFileSync(tool(context, "xz"), { input: text });
    for (const folders of [process.env.PATH, ""]) {
      vi.stubEnv("PATH", folders);
      const { intervals, warnings } = await inspect(
        packed.subarray(0, Math.floor(0.8 * packed.length)),
      );
      expect(intervals).toBeGreaterThan(epochsIn(text) / 2);
      expect(warnings).toEqual([expect.stringMatching(/cut short.*xz data ends early/)]);
    }
  });

  it.each([
    [(line) => line.slice(0, 100), /line 50: the log is damaged/],
    [() => "", /line 51: the log is damaged: epoch 49 stands where epoch 48 should/],
    [(line) => line.replace(/"cycles":\d+/, '"cycles":"many"'), /line 50: .* at cores.0.cycles/],
    [(line) => line.replace(/"misses":/, '"misses":-1'), /line 50: .* at cores.0.l1i.misses/],
    [
      (line) => line.replace(/"hits":\[\d+,/, '"hits":['),
      /line 50: .*umon.hits needs a count for each of 16/,
    ],
    [
      (line) => line.replace(/"ways":\[\d+/, '"ways":[99'),
      /line 50: .*is illegal: the quotas add up/,
    ],
    [() => "[1]", /line 50: cannot read "\[1\]"/],
    [() => text.split("\n", 1)[0], /line 50: the log has ended, and more follows/],
  ])("names a line that is damaged in the middle (%#)", async (damage, message) => {
    const lines = text.split("\n");
    await expect(inspect(lines.with(49, damage(lines[49])).join("\n"))).rejects.toThrow(message);
  });

  it("is not taken for cut short when its gzip data is damaged", async () => {
    const packed = gzipSync(text);
    packed.fill(0xff, packed.length >> 1, (packed.length >> 1) + 8);
    await expect(inspect(packed)).rejects.toThrow(
      /changed, line \d+: .*(damaged|not text|cannot read)/,
    );
  });

  it.each([
    [
      () => text.replace('"version":1', '"version":2'),
      /line 1: the log has format version 2, but this waykeeper reads version 1/,
    ],
    [() => text.slice(0, 300), /line 1: the log was cut short in its header/],
    [() => text.replace('"ways":16', '"ways":0'), /line 1: llc.ways is "0"/],
    [() => JSON.stringify(result, null, 2), /this is a result of waykeeper's, not a log/],
  ])("is refused by name if its header will not do (%#)", async (content, message) => {
    await expect(inspect(content())).rejects.toThrow(message);
  });
});
