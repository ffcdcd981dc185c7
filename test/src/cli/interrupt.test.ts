import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, statSync } from "node:fs";
import { text } from "node:stream/consumers";
import { describe, expect, it, vi } from "vitest";
import { BIN, readLog, sandbox } from "../../support/cli.js";
import { tool } from "../../support/needs.js";
import { childrenOf, PATIENCE, processes, start } from "../../support/processes.js";

const { write, path, folder } = sandbox();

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
      const { child, stop } = start(
        folder,
        `${command} --trace long.xz --trace long.xz --policy ucp`,
      );
      const children = await childrenOf(child);
      if (command !== "compare") await grown("cut.jsonl.gz");
      expect(await stop("SIGINT")).toEqual(INTERRUPTED);
      expect(processes().filter(({ pid }) => children.includes(pid))).toEqual([]);
    },
  );

  it("ends a run that waits for standard input", async () => {
    const { child, stop } = start(folder, "run --trace - --log waiting.jsonl --epoch 100");
    await new Promise((done) => child.stdin.write("2 abc\n0 def0\n".repeat(200_000), done));
    await grown("waiting.jsonl");
    expect(await stop("SIGINT")).toEqual(INTERRUPTED);
  });

  it.each([
    ["SIGINT", "int.jsonl"],
    ["SIGINT", "int.jsonl.gz"],
    ["SIGKILL", "kill.jsonl.gz"],
  ])("or %s leaves %s readable, with no result", async (signal, name) => {
    const { stop } = start(
      folder,
      `run --instructions 1000G --epoch 100k --policy ucp --log ${name}`,
    );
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
