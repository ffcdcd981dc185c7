import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { beforeAll, describe, expect, it } from "vitest";
import { launch, open } from "../support/browser.js";
import { BIN, ROOT, sandbox } from "../support/cli.js";
import { expectFieldsKept } from "../support/fields.js";
import { chromium } from "../support/needs.js";
import { start, until } from "../support/processes.js";
import { filesIn, PICKS, policyThat, SMALL_SWEEP, storedIn, tableIn } from "../support/sweeps.js";

const { folder, path, write, waykeeper, json } = sandbox();
const FLAGS = "--set l2=none --set l1d.size=4KiB --set umon.sets=all --epoch 5k";

let [study, unbroken] = [{}, {}];

beforeAll(() => {
  write("picks.din", PICKS);
  write("s.yaml", SMALL_SWEEP);
  study = json("sweep s.yaml --out whole");
  unbroken = filesIn(path("whole"));
});

describe("a sweep's figures", () => {
  it("are those of compare, in the grid's order, and the ranking is their geometric mean", () => {
    const rows = tableIn(path("whole/results.csv"));
    expect(rows.slice(2, 7).map((row) => `${row.mix} ${row["llc.size"]} ${row.policy}`)).toEqual([
      "walk + stream 32KiB dip",
      "walk + stream 64KiB lru",
      "walk + stream 64KiB ucp",
      "walk + stream 64KiB dip",
      "walk + picks 32KiB lru",
    ]);
    const { results } = json(
      `compare --workload loop:size=24KiB --trace picks.din --policy lru,ucp,dip ${FLAGS} --instructions 30k --set llc.size=32KiB`,
    );
    for (const [i, { metrics, energy }] of results.entries()) {
      expect(rows[6 + i].weighted_speedup).toBeCloseTo(metrics.weightedSpeedup, 8);
      expect(rows[6 + i].nj_per_instruction).toBeCloseTo((1e9 * energy.joules) / 60_000, 6);
    }
    const product = (list) =>
      list.reduce((all, row) => all * row.vs_baseline, 1) ** (1 / list.length);
    const ucp = rows.filter(({ policy }) => policy === "ucp");
    const at = study.ranking.findIndex(({ policy }) => policy === "ucp");
    expect(study.ranking[at].speedup.mean).toBeCloseTo(product(ucp), 8);
    expect(study.views.find(({ by }) => by === "llc.size").rows[at][0]).toBeCloseTo(
      product(ucp.filter((row) => row["llc.size"] === "32KiB")),
      8,
    );
    expect(tableIn(path("whole/cores.csv"))).toHaveLength(24);
  });

  it("of SimPoint's regions are those of the slices, also where one lacks the others' warm-up", () => {
    write("p.txt", "2 0\n0 1\n");
    write("w.txt", "0.75 0\n0.25 1\n");
    const program = "{ trace: picks.din, simpoints: p.txt, weights: w.txt, interval: 1000 }";
    write(
      "regions.yaml",
      `policy: lru\nwarmup: 500\nsweep: { programs: [${program}], mixes: [[picks], [picks, picks]] }`,
    );
    json(`sweep regions.yaml --out regions ${FLAGS}`);
    json("convert picks.din --skip 1500 -o late.wkt");
    const [early, late] = ["picks.din", "late.wkt --warmup 500"].map(
      (trace) => json(`run --trace ${trace} --instructions 1000 ${FLAGS}`).cores[0],
    );
    const cores = tableIn(path("regions/cores.csv"));
    expect(cores[0].ipc).toBeCloseTo(1 / (0.25 / early.ipc + 0.75 / late.ipc), 8);
    // Nothing is evicted from this LLC, so each core misses as it does alone.
    expect(cores.map((core) => core.llc_mpki)).toEqual(
      Array(3).fill(0.25 * early.llc.misses + 0.75 * late.llc.misses),
    );
  });

  it("are drawn in its page, with names as text, also from the folder of version 1", async (context) => {
    write(
      "named.yaml",
      SMALL_SWEEP.replace(
        "[walk, stream]",
        '{ name: "=1+1</script><i>", programs: [walk, stream] }',
      ),
    );
    json("sweep named.yaml --out named");
    expect(readFileSync(path("named/results.csv"), "utf8")).toContain("\n'=1+1</script><i>,");
    expect(
      waykeeper(["report", join(ROOT, "test/samples/v1/sweep"), "-o", "stored.html"]).status,
    ).toBe(0);
    const browser = await launch(chromium(context));
    try {
      const [{ page, problems }, stored] = await Promise.all(
        ["named/report.html", "stored.html"].map((name) => open(browser, path(name))),
      );
      expect([problems, stored.problems]).toEqual([[], []]);
      expect(await page.locator("h2").allTextContents()).toEqual([
        "By mix",
        "By workload class",
        "By llc.size",
        "Mixes",
        "Setup",
      ]);
      expect(await page.locator("dt").first().textContent()).toBe("=1+1</script><i>");
      expect(await stored.page.locator("details").textContent()).toContain("1 failed");
      const curves = page.locator('[aria-label="Mix by mix"] path > title');
      expect(await curves.count()).toBe(2);
      await page.getByRole("button", { name: "dip" }).first().click();
      expect(await curves.allTextContents()).toEqual(["ucp"]);
    } finally {
      await browser.close();
    }
  });
});

describe("a sweep's folder", () => {
  it("ends the same after being killed again and again", async () => {
    for (let kill = 0; kill < 7; kill++) {
      const before = storedIn(path("killed"));
      const { stop, child } = start(folder, "sweep s.yaml --out killed");
      await until(() => storedIn(path("killed")) > before + 1 || child.exitCode !== null);
      await setTimeout(3 * kill);
      if (child.exitCode === null) await stop(kill === 2 ? "SIGINT" : "SIGKILL");
    }
    write("killed/.waykeeper-0123456789ab.part", '{"format":');
    json("sweep s.yaml --out killed");
    expect(filesIn(path("killed"))).toEqual(unbroken);
  });

  it("ends the same after several sweeps at once, and after shards", async () => {
    const ends = await Promise.all(
      [1, 2, 3].map((jobs) => start(folder, `sweep s.yaml --out crowded --jobs ${jobs}`).ended),
    );
    expect(ends.map(({ status }) => status)).toEqual([0, 0, 0]);
    expect(filesIn(path("crowded"))).toEqual(unbroken);
    expect(json("sweep s.yaml --out shards --shard 2/2")).toMatchObject({ stored: 9, missing: 9 });
    expect(readdirSync(path("shards"))).toEqual(["runs"]);
    json("sweep s.yaml --out shards --shard 1/2");
    expect(filesIn(path("shards"))).toEqual(unbroken);
  });

  it("gets only what is new or damaged, and a dry run writes nothing", () => {
    expect(json("sweep s.yaml --out wide --dry-run")).toMatchObject({
      plannedRuns: 18,
      alone: 6,
      stored: 0,
    });
    expect(() => statSync(path("wide"))).toThrow();
    json("sweep s.yaml --out wide --policy ucp");
    const files = readdirSync(path("wide/runs")).map((name) => path(`wide/runs/${name}`));
    truncateSync(files[0], 100);
    const stamps = () => files.slice(1).map((file) => statSync(file).mtimeMs);
    const before = stamps();
    expect(waykeeper("sweep s.yaml --out wide").stderr).toContain("13 stored and 5 to make");
    expect(stamps()).toEqual(before);
    expect(filesIn(path("wide"))).toEqual(unbroken);
  });

  it("that takes no more bytes is a clear error, which loses nothing", () => {
    const limited = [
      "-c",
      'ulimit -f 16; exec "$@"',
      "sh",
      process.execPath,
      BIN,
      "sweep",
      "s.yaml",
      "--out",
      "full",
    ];
    const { status, stderr } = spawnSync("sh", limited, { cwd: folder, encoding: "utf8" });
    expect([status, stderr.split("\n").at(-2)]).toEqual([
      2,
      "waykeeper: cannot write full/report.html: file too large",
    ]);
    expect(waykeeper("sweep s.yaml --out full").stderr).toContain("18 stored");
    expect(filesIn(path("full"))).toEqual(unbroken);
  });
});

describe("a run that fails", () => {
  it.each([
    ["throws", 'throw new Error("out of ideas")', /out of ideas/],
    ["ends its thread", "process.exit(3)", /policy odd in epoch 0 .* called process.exit/],
  ])(
    "because it %s is listed, is in no mean, stops no other, and is tried again",
    (name, statement, reason) => {
      const marker = JSON.stringify(write("marker", "fail"));
      write(
        "odd.ts",
        policyThat(
          "odd",
          `if (machine.llc.size > 40000 && fs.readFileSync(${marker}).length) ${statement}`,
        ),
      );
      const args = ["sweep", "s.yaml", "--policy", "ucp,./odd.ts", "--out", name];
      const { status, stdout } = waykeeper(args);
      expect(status).toBe(1);
      expect(stdout).toMatch(
        /odd.ts +0 of 2 +2 +– .*2 failures\n {2}.\/odd.ts on walk \+ stream, llc.size=64KiB, seed 1: /s,
      );
      const rows = tableIn(path(`${name}/results.csv`));
      expect(rows.map((row) => row.status).join(" ")).toBe(
        "ok ok ok ok ok failed ok ok ok ok ok failed",
      );
      expect(rows[5]).toMatchObject({
        weighted_speedup: "",
        reason: expect.stringMatching(reason),
      });
      write("marker", "");
      expect(json(args)).toMatchObject({ failed: 0 });
      expect(storedIn(path(name))).toBe(18);
    },
  );

  it("alone fails all that need it, and a policy that does not apply is a failure only if it was named", () => {
    write("cut/picks.din", `${PICKS.repeat(9)}7 nonsense\n`);
    write("cut/s.yaml", SMALL_SWEEP);
    const { status, stdout } = waykeeper("sweep cut/s.yaml --out cut/out --json");
    const { failed, failures, ranking } = JSON.parse(stdout);
    expect([status, failed, ranking.map(({ mixes }) => mixes)]).toEqual([1, 6, [1, 1, 1]]);
    expect(failures[0].reason).toMatch(/picks.din, line 54001/);
    write("one.yaml", "instructions: 2k\nepoch: 100\nsweep: { mixes: [[loop], [loop, stream]] }");
    expect(
      JSON.parse(waykeeper("sweep one.yaml --out one --policy gcd-mcr --json").stdout).failed,
    ).toBe(1);
    const every = JSON.parse(waykeeper("sweep one.yaml --out one --policy all --json").stdout);
    expect(every.failures).toEqual([]);
    expect(every.ranking.find(({ policy }) => policy === "gcd-mcr")).toMatchObject({
      mixes: 1,
      inapplicable: expect.stringContaining("one core"),
    });
  });
});

it.each([
  ["sweep s.yaml", /needs --out/],
  ["sweep --out x", /needs an experiment file/],
  ["sweep s.yaml --out s.yaml", /cannot (read|write) s.yaml/],
  ["sweep s.yaml --out x --shard 0/2", /I from 1 to N/],
  ["sweep s.yaml --out x --mem 1G", /--mem needs --on slurm/],
  ["sweep s.yaml --out x --on slurm --sbatch=--array=1-2", /needs that one for itself/],
  ["sweep s.yaml --out x --on slurm", /needs squeue, which is not on the PATH/],
  ["sweep s.yaml --out x --trace -", /many times/],
  ["compare s.yaml", /holds a sweep/],
])("%s is refused with the reason", (command, reason) => {
  const { status, stdout, stderr } = waykeeper(command, { env: { PATH: folder } });
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toMatch(reason);
});

it("keeps every column of regret.csv of version 1", () => {
  const samples = join(ROOT, "test/samples/v1");
  json(["sweep", join(samples, "sweep.yaml"), "--policy", "lru", "--regret", "--out", "regrets"]);
  expectFieldsKept(tableIn(path("regrets/regret.csv")), tableIn(join(samples, "regret.csv")));
});
