import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { expect, vi } from "vitest";
import { BIN } from "./cli.js";

export const PATIENCE = { timeout: 60_000, interval: 20 };

export function until(holds: () => boolean) {
  return vi.waitUntil(holds, PATIENCE);
}

export function start(folder: string, args: string | string[], env = process.env) {
  // In a process group of its own, which is what a terminal signals.
  const child = spawn(process.execPath, [BIN, ...(Array.isArray(args) ? args : args.split(" "))], {
    cwd: folder,
    detached: true,
    env,
  });
  let stderr = "";
  child.stderr.setEncoding("utf8").on("data", (more) => {
    stderr += more;
  });
  const ended = Promise.all([once(child, "close"), text(child.stdout)]).then(
    ([[status], stdout]) => ({ status, stdout, stderr }),
  );
  const stop = (signal) => {
    process.kill(-child.pid, signal);
    return ended;
  };
  return { child, stop, ended, said: () => stderr };
}

export function processes() {
  const lines = execFileSync("ps", ["-A", "-o", "pid=,ppid=,stat="], { encoding: "utf8" })
    .trim()
    .split("\n");
  return lines
    .map((line) => line.trim().split(/\s+/))
    .filter(([, , state]) => !state.startsWith("Z"))
    .map(([pid, parent]) => ({ pid: Number(pid), parent: Number(parent) }));
}

export function childrenOf({ pid }) {
  return vi.waitFor(() => {
    const children = processes().filter(({ parent }) => parent === pid);
    expect(children).not.toEqual([]);
    return children.map((child) => child.pid);
  }, PATIENCE);
}
