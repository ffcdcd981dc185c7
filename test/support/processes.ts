import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { expect, vi } from "vitest";
import { BIN } from "./cli.js";

export const PATIENCE = { timeout: 60_000, interval: 20 };

export function start(folder: string, args: string | string[]) {
  // In a process group of its own, which is what a terminal signals.
  const child = spawn(process.execPath, [BIN, ...(Array.isArray(args) ? args : args.split(" "))], {
    cwd: folder,
    detached: true,
  });
  const ended = Promise.all([once(child, "exit"), text(child.stdout), text(child.stderr)]);
  const stop = async (signal) => {
    process.kill(-child.pid, signal);
    const [[status], stdout, stderr] = await ended;
    return { status, stdout, stderr };
  };
  return { child, stop };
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
