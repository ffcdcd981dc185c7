// Controllers in other languages, in both directions.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, describe, expect, it, vi } from "vitest";
import { BIN, ROOT, readLog, sandbox } from "../support/cli.js";
import { gymnasium, tool } from "../support/needs.js";

const { path, write, json, waykeeper } = sandbox();
const TWIN = join(ROOT, "examples/agents/ucp.py");
const MIX =
  "--workload zipf:size=128KiB --workload loop:size=40KiB --set l2=none --set llc.size=64KiB --instructions 200k --epoch 20k";

/** A controller that notes its process, and does something of its own on each sample. */
function agent(onSample, name = "agent.py") {
  rmSync(path("pids"), { force: true });
  write(
    name,
    `#!/usr/bin/env python3
import json, os, signal, subprocess, sys, time
def note(pid): print(pid, file=open(${JSON.stringify(path("pids"))}, "a"), flush=True)
note(os.getpid())
print(json.dumps({"id": "agent", "summary": "", "hardware": {"enforcement": "way-mask"}}), flush=True)
for line in sys.stdin:
    message, commands, values = json.loads(line), [], {}
    if "setup" in message: setup = message["setup"]
    else:
        epoch = message["sample"]["epoch"]
        ${onSample}
    print(json.dumps({"commands": commands, "values": values}), flush=True)
`,
  );
  return name;
}

const pids = () => readFileSync(path("pids"), "utf8").trim().split("\n");
const living = () =>
  pids().filter((pid) => /^\s*[^Z\s]/.test(spawnSync("ps", ["-o", "stat=", "-p", pid]).stdout));

beforeEach((context) => void tool(context, "python3"));

describe("a Python controller", () => {
  it("gives the results, the decisions and the verdicts of its twin in TypeScript", () => {
    const [own, twin] = json(`compare ${MIX} --policy ucp:decay=0.75,${TWIN}:decay=0.75`).results;
    expect(own.control.reconfigurations).toBeGreaterThan(0);
    expect(twin).toEqual({ ...own, policy: "ucp-py" });

    json(`run ${MIX} --policy ucp --log ucp.jsonl`);
    expect(json(`replay ucp.jsonl --policy ${TWIN}`).diverged).toBeNull();
    json(`run ${MIX} --policy ${TWIN}:decay=0.9 --log twin.jsonl`);
    const replayed = (flags) => JSON.parse(waykeeper(`replay twin.jsonl ${flags}`).stdout);
    expect(replayed("--json")).toMatchObject({ own: true, diverged: null });
    expect(replayed("--json --what-if").estimate.cores).toHaveLength(2);

    const { properties } = json(`check ${TWIN} --runs 4 --property legal,deterministic,settles`);
    expect(properties.map(({ holds, exhaustive }) => [holds, exhaustive])).toEqual(
      Array(3).fill([true, false]),
    );
  });

  it("serves a whole sweep with a process for each thread, and none is left", () => {
    write(
      "grid.yaml",
      `{ policy: ${agent("pass")}, instructions: 20k, epoch: 5k, sweep: { mixes: [[loop, zipf]], seeds: [1, 2, 3, 4, 5, 6] } }`,
    );
    expect(json("sweep grid.yaml --out grid --jobs 2").failed).toBe(0);
    expect(pids().length).toBeLessThanOrEqual(3);
    expect(living()).toEqual([]);
  });

  it("gets its counterexample shrunk by check", () => {
    agent(
      `n = setup["machine"]["cores"]; commands = [{"type": "way-quotas", "ways": [1 + epoch % 2] + [1] * (n - 1)}]`,
    );
    const { status, stdout } = waykeeper("check agent.py --property settles --json");
    const [{ counterexample }] = JSON.parse(stdout).properties;
    expect([status, counterexample.period]).toEqual([1, 2]);
    expect(counterexample.case).not.toContain("beside");
    expect(json(["run", counterexample.file]).check.holds).toBe(false);
  });

  it("can be any executable file, gets its parameters as values, and is not run by report", () => {
    chmodSync(
      path(agent(`values = setup["parameters"]; print("thinking", file=sys.stderr)`, "agent")),
      0o755,
    );
    const { stderr } = waykeeper(
      `run ${MIX} --policy agent:rate=-0.5,sizes=1k,2,name=x --set policy.on=true --log a.jsonl`,
    );
    expect(stderr).toContain("thinking\n");
    const values = { rate: -0.5, sizes: [1000, 2], name: "x", on: true };
    expect(readLog(path("a.jsonl")).epochs[0]).toMatchObject({ state: "running", values });
    expect([waykeeper("report a.jsonl -o a.html").status, pids().length]).toEqual([0, 1]);
  });

  describe.each(["run", "compare"])("in %s", (command) => {
    it.each([
      ["1 / (epoch - 2)", /exited with status 1 in epoch 2\..*ZeroDivisionError/],
      ["epoch == 2 and os.kill(os.getpid(), signal.SIGSEGV)", /was ended by SIGSEGV in epoch 2/],
      [
        `epoch == 2 and (print("stuck", file=sys.stderr), note(subprocess.Popen(["sleep", "99"]).pid), time.sleep(99))`,
        /gave no answer for 1 s in epoch 2\..*ends: stuck/,
      ],
      [`epoch == 2 and print("hello")`, /printed "hello" in epoch 2/],
      [`while epoch == 2: sys.stdout.write("x" * 9999)`, /printed "x+…" in epoch 2/],
      [
        `print("oops", file=sys.stderr); commands = [{"type": "way-quotas", "ways": [99, 1]}] * (epoch == 2)`,
        /illegal command in epoch 2.*ends: .*oops/,
      ],
    ])("ends the run with status 1 after %s", (onSample, reason) => {
      const env = { ...process.env, WAYKEEPER_POLICY_TIMEOUT: "1" };
      const outcome = waykeeper(`${command} ${MIX} --policy ${agent(onSample)}`, { env });
      expect(outcome).toMatchObject({
        status: 1,
        stdout: "",
        stderr: expect.stringMatching(reason),
      });
      expect(living()).toEqual([]);
    });
  });

  it("that fails as it starts, or greets wrongly, is named", () => {
    write("broken.py", "import no_such_module");
    expect(waykeeper("run --policy broken.py")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/broken.py exited with status 1 as it started.*no_such_module/),
    });
    write("odd.py", `print('{"id": "odd", "summary": "", "hardwar": {}}')`);
    expect(waykeeper("run --policy odd.py").stderr).toContain("Did you mean hardware?");
  });

  it.each([
    ["SIGINT", 130],
    ["SIGKILL", null],
  ])("that is busy does not outlive %s", async (name, status) => {
    agent(`open(${JSON.stringify(path(name))}, "w"); time.sleep(99)`);
    const child = spawn(process.execPath, [
      BIN,
      "compare",
      ...MIX.split(" "),
      "--policy",
      path("agent.py"),
    ]);
    await vi.waitFor(() => expect(existsSync(path(name))).toBe(true), 10_000);
    child.kill(name);
    expect((await once(child, "exit"))[0]).toBe(status);
    await vi.waitFor(() => expect(living()).toEqual([]));
  });
});

describe("serve", () => {
  const talk = (messages, flags = MIX) => {
    const input = messages.map((each) => `${JSON.stringify(each)}\n`).join("");
    const { stdout, ...rest } = waykeeper(`serve ${flags}`, { input });
    return { ...rest, lines: stdout.trimEnd().split("\n").map(JSON.parse) };
  };
  const SPLIT = { commands: [{ type: "way-quotas", ways: [5, 11] }] };

  it("writes the setup, a sample for each answer and the result, and starts anew at a reset", () => {
    const [first, second] = [1, 7].map((seed) =>
      json(`run ${MIX} --policy static:ways=5,11 --seed ${seed}`),
    );
    const { status, lines } = talk([
      ...Array(first.epochs + 1).fill(SPLIT),
      ...[{ reset: { seed: 3 } }, SPLIT, { reset: { seed: 7 } }],
      ...Array(second.epochs + 1).fill(SPLIT),
    ]);
    const of = (key) => lines.flatMap((line) => line[key] ?? []);
    expect([status, of("setup").map(({ seed }) => seed)]).toEqual([0, [1, 3, 7]]);
    expect(of("sample")).toHaveLength(first.epochs + 1 + second.epochs);
    expect(of("result").map(({ cores }) => cores)).toEqual([first.cores, second.cores]);
  });

  it.each([
    [
      [{ commands: [{ type: "way-quotas", ways: [0, 0] }] }],
      1,
      /illegal command before the first epoch/,
    ],
    [[SPLIT, { command: [] }], 2, /line 2: found/],
    [[{ reset: { seed: -1 } }], 2, /line 1: seed/],
    [[SPLIT, SPLIT, SPLIT], 2, /line 3: the run has ended/],
  ])("refuses %j", (messages, status, reason) => {
    expect(talk(messages, `${MIX} --epochs 1`)).toMatchObject({
      status,
      stderr: expect.stringMatching(reason),
    });
  });
});

describe("the Gymnasium environment", () => {
  const python = (context, args) =>
    spawnSync(gymnasium(context), ["-B", "-W", "error", ...args], {
      cwd: join(ROOT, "examples/agents"),
      env: { ...process.env, WAYKEEPER: `"${process.execPath}" "${BIN}"` },
      encoding: "utf8",
    });

  it("passes check_env", (context) => {
    const code = `from gymnasium.utils.env_checker import check_env
from learn import CacheEnv, FLAGS
with CacheEnv(*FLAGS) as env: check_env(env, skip_render_check=True)
env.close()`;
    expect(python(context, ["-c", code])).toMatchObject({ status: 0, stderr: "" });
  });

  it("has a learner that beats the even split", (context) => {
    const [even, learnt] = python(context, ["learn.py"])
      .stdout.match(/[\d.]+$/gm)
      .map(Number);
    expect(learnt).toBeGreaterThan(1.1 * even);
  });
});
