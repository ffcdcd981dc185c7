import { existsSync, rmSync } from "node:fs";
import { afterAll, beforeAll, beforeEach, expect, it } from "vitest";
import { sandbox } from "../support/cli.js";
import { tool } from "../support/needs.js";
import { start, until } from "../support/processes.js";
import { startSlurm } from "../support/slurm.js";
import { filesIn, PICKS, policyThat, SMALL_SWEEP, storedIn, tableIn } from "../support/sweeps.js";

const { path, write, waykeeper } = sandbox();

/** A shell, sbatch's directives and its file patterns would each make something of these. */
const HOME = "a b'$(touch x)`touch x`%j\n#SBATCH --hold";
const OUT = 'out; touch x %A "|';
const at = (name) => path(`${HOME}/${name}`);

let [slurm, local] = [undefined, {}];

const args = (...more) => ["sweep", "s.yaml", "--out", OUT, "--on", "slurm", ...more];
const sweep = (...more) => waykeeper(args(...more), { cwd: at("."), env: slurm.env });
const follow = (...more) => start(at("."), args(...more), slurm.env);
const queue = (format, ...more) =>
  slurm
    .command("squeue", "--noheader", "--array", `--format=${format}`, ...more)
    .split("\n")
    .filter(Boolean);
const hold = () => write("held", "");
const release = () => rmSync(path("held"));

beforeAll(() => {
  write(`${HOME}/picks.din`, PICKS);
  write(`${HOME}/s.yaml`, SMALL_SWEEP.replace("dip]", "./gate.ts]"));
  // It keeps its task running for as long as a test wants, or kills it.
  const [held, fatal] = ["held", "fatal"].map(
    (name) => `fs.existsSync(${JSON.stringify(path(name))})`,
  );
  const wait = "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20)";
  write(
    `${HOME}/gate.ts`,
    policyThat(
      "gate",
      `if (${held} && sample.epoch === 0) { fs.writeFileSync(${JSON.stringify(path("waits"))}, process.env.SLURM_JOB_ID); } for (let i = 0; i < 25 && ${held}; i++) ${wait}; if (${fatal} && machine.llc.size > 40000) process.kill(process.pid, "SIGKILL")`,
    ),
  );
  waykeeper(["sweep", "s.yaml", "--out", "local"], { cwd: at(".") });
  local = filesIn(at("local"));
});

beforeEach(async (context) => {
  for (const name of ["munged", "slurmctld", "slurmd", "sbatch"]) tool(context, name);
  slurm ??= await startSlurm(5);
  for (const name of [at(OUT), path("waits"), path("held"), path("fatal")])
    rmSync(name, { recursive: true, force: true });
});

afterAll(() => slurm?.stop());

it("gives the bytes of the local run, within the array limit, with the user's options and odd paths", () => {
  const { status, stderr } = sweep(
    "--pack",
    "1",
    "--partition",
    "other",
    "--time",
    "7",
    "--mem",
    "300M",
    "--sbatch=--comment=a b",
  );
  expect({ status, stderr }).toEqual({
    status: 0,
    stderr: expect.stringMatching(
      /Submitted 18 runs as job \d+, an array of 5 tasks.\n(\d+ of 18 runs; .*\n)*18 of 18 runs; .*\n$/,
    ),
  });
  expect(new Set(queue("%P %l %m %k %T", "--states=all"))).toEqual(
    new Set(["other 7:00 300M a b COMPLETED"]),
  );
  expect(filesIn(at(OUT))).toEqual(local);
  expect([at("x"), path("x")].filter(existsSync)).toEqual([]);
  expect(sweep().stderr).not.toContain("Submitted");
});

it("submits only what is missing after a task is cancelled", async () => {
  hold();
  const { ended } = follow("--pack", "9");
  await until(() => existsSync(path("waits")));
  const [first] = queue("%i", "--states=RUNNING");
  slurm.command("scancel", first);
  await until(() => queue("%i", "--states=CANCELLED").includes(first));
  release();
  const { status, stderr } = await ended;
  const [, left, again] =
    /1 cancelled.*with (\d+) runs? to go.\nSubmitted (\d+) run/.exec(stderr) ?? [];
  expect([status, again, Number(left) <= 9]).toEqual([0, left, true]);
  expect(filesIn(at(OUT))).toEqual(local);
});

it("can be left, picked up without submitting twice, cancelled, and taken up again", async () => {
  expect(sweep("--detach", "--partition", "closed", "--pack", "6")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("18 to come"),
  });
  const [left, watching] = [follow(), follow()];
  await Promise.all(
    [left, watching].map(({ said }) => until(() => said().includes("Slurm still has 3 tasks"))),
  );
  expect(await left.stop("SIGINT")).toMatchObject({
    status: 130,
    stderr: expect.stringContaining("Slurm goes on"),
  });
  expect(queue("%T")).toEqual(["PENDING", "PENDING", "PENDING"]);
  expect(sweep("--cancel").stdout).toContain("Cancelled 3 tasks");
  expect(await watching.ended).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("cancelled with 18 runs to go"),
  });
  expect([queue("%T"), storedIn(at(OUT))]).toEqual([[], 0]);
  expect(sweep()).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("an array of 1 task."),
  });
  expect(filesIn(at(OUT))).toEqual(local);
});

it("lists runs that kill their tasks as failed, and gets the others done", () => {
  write("fatal", "");
  expect(sweep("--pack", "5").status).toBe(1);
  const failed = tableIn(at(`${OUT}/results.csv`)).filter(({ status }) => status !== "ok");
  expect(failed.map((row) => [row.policy, row["llc.size"]])).toEqual(
    Array(2).fill(["gate.ts", "64KiB"]),
  );
  expect(failed[0].reason).toContain("its Slurm task ended as FAILED");
});

it("passes on why sbatch refuses", () => {
  expect(sweep("--partition", "none")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/sbatch failed: .*invalid partition/),
  });
});
