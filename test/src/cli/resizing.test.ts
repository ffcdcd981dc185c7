import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readExperiment } from "../../../src/setup/experiment-file.js";
import { plan } from "../../../src/setup/plan.js";
import { parseName, splitNames } from "../../../src/setup/policies/names.js";
import { ROOT, readLog, sandbox } from "../../support/cli.js";

const { path, write, waykeeper, json } = sandbox();

const COMPUTE = "--workload loop:size=8KiB --instructions 3M --epoch 50k --set llc.size=32MiB";

describe("compare", () => {
  it("counts a higher frequency as speed, and shows power, capacity and frequency", () => {
    const [lru, boosted] = json(`compare ${COMPUTE} --policy lru,fixed:mhz=2500`).results;
    expect(boosted.cores[0].ipc).toBeLessThanOrEqual(lru.cores[0].ipc);
    expect(boosted.metrics.weightedSpeedup).toBeCloseTo(lru.seconds / boosted.seconds, 5);
    expect(boosted.metrics.weightedSpeedup).toBeCloseTo(1.25, 2);
    const { stdout } = waykeeper(`compare ${COMPUTE} --policy lru,cache-power-budgeting`);
    expect(stdout).toMatch(/active LLC +█+▁+ +mean [\d.]+ MiB of 32 MiB/);
    expect(stdout).toMatch(/frequency +▁+█+ +mean 24\d\d MHz, from 2000 to 2500/);
    expect(stdout).toMatch(/power +vs lru +energy +vs lru +cache energy +vs lru +EDP/);
  });
});

describe("run", () => {
  it("logs the state and the setting of each epoch, and counts each change", () => {
    const result = json(`run ${COMPUTE} --policy cache-power-budgeting --log budget.jsonl`);
    const { epochs } = readLog(path("budget.jsonl"));
    expect([...new Set(epochs.map(({ state }) => state))]).toEqual([
      "baseline",
      "verifying",
      "budgeted",
    ]);
    expect(epochs.at(-1)).toMatchObject({ mhz: 2500, active: { llc: { sets: 2048, ways: 16 } } });
    expect(result.control).toEqual({ reconfigurations: 1, waysMoved: 16 });
  });

  it("ends with status 1 at a frequency outside the table", () => {
    write(
      "turbo.js",
      `import { allocating, definePolicy } from "waykeeper";
      export default definePolicy({ id: "turbo", summary: "", statechart: () => allocating({
        initial: 2000, allocate: (sample, mhz) => mhz + 700, commands: (mhz) => [{ type: "frequency", mhz }] }) });`,
    );
    const { status, stderr } = waykeeper(`run ${COMPUTE} --policy turbo.js`);
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/epoch 0.*2700 MHz is not in the table/),
    ]);
  });
});

describe("search", () => {
  const SMALL = "--workload loop:size=300KiB --instructions 100k --warmup 100k --levels llc";

  it("says how many runs it takes, finds the least LLC that holds a loop, and rates a policy", () => {
    const { status, stdout, stderr } = waykeeper(`search exhaustive ${SMALL} --policy fixed:llc=8`);
    expect([status, stderr]).toEqual([
      0,
      expect.stringMatching(/^waykeeper: search exhaustive takes at most 18 runs/),
    ]);
    expect(stdout).toContain("--policy fixed:llc=3");
    // It gates 8 of the 13 ways that can go, and each saves the same.
    expect(stdout).toMatch(/fixed:llc=8 .* kept +61\.5%/);
  });

  it("only counts in a dry run, and refuses too many", () => {
    expect(json("search exhaustive --workload loop --dry-run").plannedRuns).toBe(12 * 8 * 16 + 1);
    const { status, stderr } = waykeeper("search exhaustive --workload loop --max-runs 1k");
    expect([status, stderr]).toEqual([
      2,
      expect.stringContaining("1,537 runs, but --max-runs is 1,000"),
    ]);
  });
});

describe("a policy's name", () => {
  it("carries parameters through a list of policies", () => {
    const names = splitNames(
      "lru, static:ways=12,4,ucp:decay=1,minWays=2,way-adaptable:level=l1d,l2,./a.ts:x=1,pws",
    );
    expect(
      names
        .map(parseName)
        .map(({ source, parameters }) => [
          source,
          ...parameters.map(({ path, value }) => `${path} ${value}`),
        ]),
    ).toEqual([
      ["lru"],
      ["static", "policy.ways 12,4"],
      ["ucp", "policy.decay 1", "policy.minWays 2"],
      ["way-adaptable", "policy.level l1d,l2"],
      ["./a.ts", "policy.x 1"],
      ["pws"],
    ]);
    expect(parseName("C:\\policies\\a.ts").source).toBe("C:\\policies\\a.ts");
  });

  it.each([
    ["ucp:decai=1", "Did you mean policy.decay?"],
    ["ucp:decay", "no NAME=VALUE"],
    ["fixed:l2=9", "policy.l2: ways is 9"],
    ["fixed:l1d=big", "as in 4 or 16x4"],
    ["fixed:mhz=2001", "nearest: 2000 and 2020"],
    ["fixed:l2=1,2", "1 for each of 4 cores"],
    ["gcd-mcr", "use gcd-cmp-mcr"],
  ])("%s is refused with the reason", async (name, reason) => {
    await expect(plan({ settings: [], options: [] }, [name])).rejects.toThrow(reason);
  });
});

describe("the experiments for the papers' claims", () => {
  const folder = join(ROOT, "examples/claims");

  const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".yaml"));

  it.each(files)("%s is one that its policies agree to run", async (name) => {
    const request = await readExperiment(join(folder, name));
    const policies = request.policies ?? ["lru"];
    // The sweeps of recorded programs have their cores in their mixes.
    if (name.startsWith("real")) request.cores = [{ workload: "loop" }];
    expect(await plan(request, policies)).toHaveLength(policies.length);
  });
});
