import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, statSync } from "node:fs";
import { text } from "node:stream/consumers";
import { describe, expect, it, vi } from "vitest";
import { BIN, readLog, sandbox } from "../support/cli.js";
import { tool } from "../support/needs.js";

const { write, path, folder } = sandbox();

const PATIENCE = { timeout: 60_000, interval: 20 };

function start(args: string) {
  // In a process group of its own, which is what a terminal signals.
  const child = spawn(process.execPath, [BIN, ...args.split(" ")], { cwd: folder, detached: true });
  const ended = Promise.all([once(child, "exit"), text(child.stdout), text(child.stderr)]);
  const stop = async (signal) => {
    process.kill(-child.pid, signal);
    const [[status], stdout, stderr] = await ended;
    return { status, stdout, stderr };
  };
  return { child, stop };
}

function processes() {
  const lines = execFileSync("ps", ["-A", "-o", "pid=,ppid=,stat="], { encoding: "utf8" })
    .trim()
    .split("\n");
  return lines
    .map((line) => line.trim().split(/\s+/))
    .filter(([, , state]) => !state.startsWith("Z"))
    .map(([pid, parent]) => ({ pid: Number(pid), parent: Number(parent) }));
}

function childrenOf({ pid }) {
  return vi.waitFor(() => {
    const children = processes().filter(({ parent }) => parent === pid);
    expect(children).not.toEqual([]);
    return children.map((child) => child.pid);
  }, PATIENCE);
}

const grown = (name) =>
  vi.waitFor(
    () => expect(existsSync(path(name)) && statSync(path(name)).size).toBeGreaterThan(5000),
    PATIENCE,
  );

/** Many joined streams: quick to make, and long to read. */
function longXz(context) {
  const part = execFileSync(tool(context, "xz"), ["-0"], {
    input: "2 abc\n0 def0\n".repeat(100_000),
  });
  write("long.xz", Buffer.concat(Array(2000).fill(part)));
}

const INTERRUPTED = { status: 130, stdout: "", stderr: "waykeeper: interrupted\n" };

describe("Ctrl-C", () => {
  it.for(["run --log cut.jsonl.gz --epoch 10k", "compare"])(
    "leaves no child of %s",
    async (command, context) => {
      longXz(context);
      const { child, stop } = start(`${command} --trace long.xz --trace long.xz --policy ucp`);
      const children = await childrenOf(child);
      if (command !== "compare") await grown("cut.jsonl.gz");
      expect(await stop("SIGINT")).toEqual(INTERRUPTED);
      expect(processes().filter(({ pid }) => children.includes(pid))).toEqual([]);
    },
  );

  it("ends a run that waits for standard input", async () => {
    const { child, stop } = start("run --trace - --log waiting.jsonl --epoch 100");
    await new Promise((done) => child.stdin.write("2 abc\n0 def0\n".repeat(200_000), done));
    await grown("waiting.jsonl");
    expect(await stop("SIGINT")).toEqual(INTERRUPTED);
  });

  it.each([
    ["SIGINT", "int.jsonl"],
    ["SIGINT", "int.jsonl.gz"],
    ["SIGKILL", "kill.jsonl.gz"],
  ])("or %s leaves %s readable, with no result", async (signal, name) => {
    const { stop } = start(`run --instructions 1000G --epoch 100k --policy ucp --log ${name}`);
    await grown(name);
    await stop(signal);
    const { epochs, result } = readLog(path(name));
    expect([epochs.length > 0, result]).toEqual([true, undefined]);
  });
});

describe("a closed pipe", () => {
  it("is quiet", async () => {
    const child = spawn(process.execPath, [BIN, "list"]);
    child.stdout.destroy();
    const [[status], stderr] = await Promise.all([once(child, "exit"), text(child.stderr)]);
    expect([status, stderr]).toEqual([0, ""]);
  });
});
