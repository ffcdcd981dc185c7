import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, it, vi } from "vitest";
import { sandbox } from "../../support/cli.js";
import { tool } from "../../support/needs.js";
import { childrenOf, PATIENCE, processes, start } from "../../support/processes.js";
import { read } from "../../support/traces.js";

const { path, folder, waykeeper } = sandbox();

const inShell = (flags, script) => ["record", ...flags.split(" "), "--", "sh", "-c", script];
const fetchesIn = async (name) =>
  (await read(path(name))).rows.filter(([kind]) => kind === "Fetch");

/** Starts a child in the same process group, and one that leaves it. Then it never ends. */
const spawning = (pids) =>
  `sleep 100 & a=$!; setsid sleep 100 & echo $$ $a $! >${pids}; while :; do :; done`;

const FORKED = expect.stringContaining("it started other processes");

function expectEnded(pids) {
  const started = readFileSync(path(pids), "utf8").trim().split(" ").map(Number);
  expect(started).toHaveLength(3);
  return vi.waitFor(() =>
    expect(processes().filter(({ pid }) => started.includes(pid))).toEqual([]),
  );
}

describe("record", () => {
  it("packs the instructions that lackey gives, from --skip on", async (context) => {
    const lackey = ["--tool=lackey", "--trace-mem=yes", "--log-file=true.lackey", "true"];
    execFileSync(tool(context, "valgrind"), lackey, { cwd: folder });
    waykeeper("record -o true.wkt --skip 5 --instructions 20 -- true");
    expect(await fetchesIn("true.wkt")).toEqual((await fetchesIn("true.lackey")).slice(5, 25));
  });

  it("passes on the program's input and output, which stay out of the trace", (context) => {
    tool(context, "valgrind");
    const script = "cat; echo ' S 0,1' >&2; echo oops >&3; exit 3";
    const { status, stdout, stderr } = waykeeper(inShell("-o sh.wkt", script), {
      input: "I  0,1\n",
    });
    expect([status, stdout]).toEqual([0, "I  0,1\n"]);
    expect(stderr).toMatch(/^ S 0,1\n.*status 3\nsh.wkt: [\d,]+ instructions/s);
  });

  it("ends the program and its children at the limit", async (context) => {
    tool(context, "valgrind");
    const { stdout } = waykeeper(
      inShell("-o limit.wkt --instructions 600k --json", `echo noise; ${spawning("limit")}`),
    );
    expect(JSON.parse(stdout)).toMatchObject({ instructions: 600_000, warnings: [FORKED] });
    await expectEnded("limit");
  });

  it("ends them at Ctrl-C, and keeps a whole trace of what ran", async (context) => {
    tool(context, "valgrind");
    const { child, stop } = start(folder, inShell("-o cut.wkt", spawning("cut")));
    await childrenOf(child);
    await vi.waitFor(() => expect(readFileSync(path("cut"), "utf8")).toContain("\n"), PATIENCE);
    expect(await stop("SIGINT")).toMatchObject({ status: 130, stdout: "" });
    await expectEnded("cut");
    const { warnings } = JSON.parse(waykeeper("inspect cut.wkt --json").stdout);
    expect(warnings).toEqual([FORKED, expect.stringContaining("interrupted")]);
  });

  it("writes nothing if the program ends within --skip", (context) => {
    tool(context, "valgrind");
    const { status, stderr } = waykeeper("record -o none.wkt --skip 1G -- true");
    expect([status, stderr]).toEqual([2, expect.stringContaining("--skip leaves none")]);
    expect(readdirSync(folder).filter((name) => /none|part/.test(name))).toEqual([]);
  });

  it("says how to install Valgrind", () => {
    const { status, stderr } = waykeeper("record -o x.wkt -- /bin/true", { env: { PATH: "" } });
    expect([status, existsSync(path("x.wkt"))]).toEqual([2, false]);
    expect(stderr).toContain("apt install valgrind");
  });
});
