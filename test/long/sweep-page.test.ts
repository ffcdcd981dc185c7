import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { beforeAll, describe, expect, it } from "vitest";
import { sandbox } from "../support/cli.js";
import { sum } from "../support/machine.js";
import { chartOf, rowsOf, saved, visitor } from "../support/report-pages.js";

const { path, write, waykeeper, json } = sandbox();
const visit = visitor(path);
const ODD = "[a]_b & 5% \\x";
let [study, results] = [{}, []];

beforeAll(() => {
  write(
    "grid.yaml",
    `policy: [static, ucp]
instructions: 60k
epoch: 10k
set: { l2: none, umon.sets: all }
sweep:
  mixes:
    - { name: '${ODD}', programs: ["zipf:size=96KiB", stream] }
    - ["loop:size=48KiB", stream]
    - ["zipf:size=96KiB", "loop:size=48KiB"]
  settings:
    llc.size: [64KiB, 128KiB]
    policy.minWays: [1, 7]
`,
  );
  study = json("sweep grid.yaml --out grid --baseline static");
  results = parse(readFileSync(path("grid/results.csv")), { columns: true });
});

/** From the table of results: the geometric mean of a policy's speedups over static's, in the rows that pass. */
function speedupOf(policy, passes = (_row) => true) {
  const logs = (name) =>
    results
      .filter((row) => row.policy === name && passes(row))
      .map((row) => Math.log(row.weighted_speedup));
  return Math.exp((sum(logs(policy)) - sum(logs("static"))) / logs(policy).length);
}

describe("a sweep", () => {
  it("is ranked against the baseline, with a row for each value of a policy's own parameter", () => {
    const means = study.ranking.map(({ policy, speedup }) => [policy, speedup.mean]);
    const at = (value) => (row) => row["policy.minWays"] === value;
    expect(Object.fromEntries(means)).toEqual({
      static: 1,
      lru: expect.closeTo(speedupOf("lru"), 8),
      "ucp:minWays=1": expect.closeTo(speedupOf("ucp", at("1")), 8),
      "ucp:minWays=7": expect.closeTo(speedupOf("ucp", at("7")), 8),
    });
    expect(results.filter((row) => row.policy === "static").map((row) => row.vs_baseline)).toEqual(
      Array(12).fill("1"),
    );
  });

  it("adds a baseline that is not among the policies, as compare does", () => {
    const flags =
      "--workload loop --workload stream --instructions 50k --policy ucp --baseline Static";
    expect(json(`compare ${flags}`)).toMatchObject({
      names: ["ucp", "static"],
      baseline: "static",
    });
    expect(waykeeper(`compare ${flags}`).stdout).toMatch(/weighted speedup +vs static/);
    expect(waykeeper("sweep grid.yaml --dry-run --baseline ucpp")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/ucpp/),
    });
  });
});

describe("its page", () => {
  it("ties each result to a mix", async (context) => {
    const page = await visit(context, "grid/report.html");
    const names = study.mixes.map(({ name }) => name);
    const worst = names.reduce((a, b) =>
      speedupOf("lru", ({ mix }) => mix === b) < speedupOf("lru", ({ mix }) => mix === a) ? b : a,
    );
    const ranking = await rowsOf(chartOf(page, "Policies"));
    expect(ranking.find(([policy]) => policy === "lru")).toContain(worst);
    expect(
      (await rowsOf(page.locator("figure:has(th:text-is('Mix'))"))).map(([name]) => name),
    ).toEqual(names);
    expect(await chartOf(page, "Mix by mix").locator("svg").textContent()).toContain(ODD);

    const bars = parse(await saved(page, chartOf(page, "Each mix, and"), "CSV"), { columns: true });
    expect(
      bars
        .filter(({ policy }) => policy === "lru")
        .map((row) => [row.mix, Number(row.change_percent)]),
    ).toEqual([
      ...names.map((name) => [
        name,
        expect.closeTo(100 * (speedupOf("lru", ({ mix }) => mix === name) - 1), 5),
      ]),
      ["geometric mean", expect.closeTo(100 * (speedupOf("lru") - 1), 5)],
    ]);
  });

  it("draws each varied setting as curves with intervals", async (context) => {
    const page = await visit(context, "grid/report.html");
    const rows = parse(await saved(page, chartOf(page, "Speedup by policy.minWays"), "CSV"), {
      columns: true,
    });
    const ucp = rows.filter(({ policy }) => policy === "ucp");
    expect(ucp.map((row) => row["policy.minWays"])).toEqual(["1", "7"]);
    for (const { change_percent, low_percent, high_percent, "policy.minWays": value } of ucp) {
      const mean = 100 * (speedupOf("ucp", (row) => row["policy.minWays"] === value) - 1);
      expect(Number(change_percent)).toBeCloseTo(mean, 5);
      expect([low_percent < mean, mean < high_percent]).toEqual([true, true]);
    }
  });

  it("saves a table as LaTeX in which a name stays text", async (context) => {
    const page = await visit(context, "grid/report.html");
    const text = await saved(page, page.locator("figure:has(th:text-is('Mix'))"), "LaTeX");
    expect(text).toMatch(/^\\begin\{tabular\}\{lrrrr\}\n.*\\end\{tabular\}\n$/s);
    expect(text).toContain("\n{[}a{]}\\_b \\& 5\\% \\textbackslash{}x & ");
    expect(text).toMatch(/^[ -~\n]*$/);
  });
});
