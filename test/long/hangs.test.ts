import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { Semaphore } from "../../src/base/semaphore.js";
import { sandbox } from "../support/cli.js";
import { tool } from "../support/needs.js";
import { start, until } from "../support/processes.js";
import { PICKS, policyThat } from "../support/sweeps.js";

const { write, waykeeper, folder, path } = sandbox();
const MIX = "--workload zipf --workload loop --instructions 30k --epoch 5k";
const withEnv = (more) => ({ env: { ...process.env, ...more } });
const failure = (status, text) => ({ status, stdout: "", stderr: expect.stringMatching(text) });

describe.each(["run", "compare"])("%s with a policy", (command) => {
  const args = (id, statement) => {
    write(`${id}.js`, policyThat(id, `if (sample.epoch === 2) { ${statement} }`));
    return `${command} ${MIX} --policy ./${id}.js`;
  };

  it("that loops ends at the timeout, and names it", () => {
    expect(
      waykeeper(args("loops", "for (;;);"), withEnv({ WAYKEEPER_POLICY_TIMEOUT: "1" })),
    ).toMatchObject(
      failure(1, /^waykeeper: policy loops in epoch 2 .*has not returned for 1 s.*\n$/),
    );
  });

  it("that loops is ended by one SIGTERM", async () => {
    const { said, stop } = start(folder, args("loops", "for (;;);"));
    await until(() => said().includes("policy loops in epoch 2"));
    const { status, stderr } = await stop("SIGTERM");
    expect([null, 130]).toContain(status);
    expect(stderr).not.toContain("probably loops");
  });

  it("that exits fakes no success", () => {
    expect(waykeeper(args("exits", "process.exit(0)"))).toMatchObject(
      failure(1, /policy exits in epoch 2 .*called process.exit/),
    );
  });

  it("that leaves a timer still ends", () => {
    const command = args("timer", "");
    write("timer.js", `setInterval(() => {}, 1000);${policyThat("timer", "")}`);
    expect(waykeeper(command)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("timer"),
    });
  });

  it("refuses a trace that is overwritten meanwhile", () => {
    write("picks.din", PICKS);
    const overwrite = args("writes", 'fs.writeFileSync("picks.din", "2 40\\n")');
    expect(waykeeper(`${overwrite} --trace picks.din`)).toMatchObject(
      failure(2, /picks.din changed while it was being read/),
    );
  });
});

it("an epoch of misses that never come is an error", () => {
  expect(
    waykeeper("run --workload loop:size=16KiB --policy ucp --epoch 1000misses --epochs 3"),
  ).toMatchObject(failure(2, /no misses in 30 M instructions.*Give --instructions/));
});

describe("memory", () => {
  it.each(["run", "compare"])("that %s would exceed is named", (command) => {
    const huge = `${command} --workload loop --policy lru --copies 64 --set l2.size=1GiB`;
    expect(waykeeper(huge, withEnv({ WAYKEEPER_MEMORY: "8GiB" }))).toMatchObject(
      failure(2, /needs about 40.* GiB of memory, and the limit here is 8 GiB/),
    );
  });

  it("that holds one job at a time gives the same comparison", () => {
    const { stdout } = waykeeper(`compare ${MIX} --json`, withEnv({ WAYKEEPER_MEMORY: "100MiB" }));
    expect(stdout).toBe(waykeeper(`compare ${MIX} --json`).stdout);
    expect(stdout).toContain("weightedSpeedup");
  });

  it("is handed out in order, and never more than there is", async () => {
    const [semaphore, events] = [new Semaphore(10), []];
    const work = (weight) =>
      semaphore.run(async () => {
        events.push(`+${weight}`);
        await new Promise((done) => setImmediate(done));
        events.push(`-${weight}`);
      }, weight);
    await Promise.all([6, 7, 3].map(work));
    expect(events.join(" ")).toBe("+6 -6 +7 +3 -7 -3");
  });
});

it("a huge grid is refused with its size", () => {
  const values = JSON.stringify(Array.from({ length: 300 }, (_, i) => i + 1));
  const settings = ["core.rob", "core.mshrs", "llc.latency"].map((name) => `${name}: ${values}`);
  write("grid.yaml", `policy: [ucp]\nsweep: { mixes: [[zipf]], settings: { ${settings} } }`);
  expect(waykeeper("sweep grid.yaml --dry-run")).toMatchObject(
    failure(2, /54,000,000 runs \(2 policies × 300 values.*limit is 10,000,000/),
  );
});

it.each([
  ["machine: &m\n  llc: *m\n", /line 2: the alias \*m is inside the value/],
  ["seed: 1\nmachine: *m\n", /line 2: the alias \*m has no &m/],
  [`a: ${"[".repeat(20_000)}${"]".repeat(20_000)}`, /line 1: it is nested more than 32/],
  [`a: ${"[".repeat(40)}${"]".repeat(40)}`, /line 1: it is nested more than 32/],
  ["machine:\n  llc:\n\tsize: 1MiB\n    ways: 8\n", /indented with a tab/],
])("a YAML file's fault is in our own words (%#)", (text, message) => {
  write("e.yaml", text);
  expect(waykeeper("run e.yaml")).toMatchObject(failure(2, message));
});

it("no-break spaces round a YAML file's marks are spaces", () => {
  write(
    "e.yaml",
    "version:\u00a01\nworkload:\n\u00a0\u00a0-\u00a0loop\ninstructions:\u00a0 1k\u00a0\n",
  );
  expect(JSON.parse(waykeeper("run e.yaml --json").stdout).cores[0].instructions).toBe(1000);
});

it("a killed writer's part file is cleared by the next, and a living one's is not", async () => {
  write("parts/picks.din", PICKS);
  const drafts = () => readdirSync(path("parts")).filter((name) => name.endsWith(".part"));
  const { child, stop } = start(folder, "convert - -o parts/killed.wkt");
  child.stdin.on("error", () => {}).write(PICKS.repeat(3));
  await until(() => drafts().length === 1);
  expect([waykeeper("convert parts/picks.din -o parts/a.wkt").status, drafts().length]).toEqual([
    0, 1,
  ]);
  await stop("SIGKILL");
  expect([waykeeper("convert parts/picks.din -o parts/a.wkt").status, drafts()]).toEqual([0, []]);
});

it.for([
  ["xz", "--check=sha256", /SHA-256.*Install xz/],
  ["xz", "--delta --lzma2=preset=0", /delta.*Install xz/],
  ["xz", "--lzma2=preset=0,dict=128MiB", /dictionary above 64 MiB.*Install xz/],
  ["zstd", "--long=31", /window is above the limit of 128 MiB.*--long=31/],
])("%s %s is not called damaged", ([program, flags, message], context) => {
  write("packed", execFileSync(tool(context, program), flags.split(" "), { input: PICKS }));
  expect(waykeeper("inspect packed", { env: { PATH: "" } })).toMatchObject(failure(2, message));
});
