import { type SpawnSyncOptions, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { gunzipSync } from "node:zlib";
import { afterAll, expect } from "vitest";

export const ROOT = resolve(import.meta.dirname, "../..");
export const BIN = join(ROOT, "dist/cli/waykeeper.js");

/** A folder that lasts as long as the test file, and the command run inside it. */
export function sandbox() {
  const folder = mkdtempSync(join(tmpdir(), "waykeeper-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name: string) => join(folder, name);

  function write(name: string, content: string | Uint8Array) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
    return path(name);
  }

  /** Arguments in one string are split at spaces. */
  function waykeeper(args: string | string[], options: SpawnSyncOptions = {}) {
    const list = typeof args === "string" ? args.split(" ") : args;
    return spawnSync(process.execPath, [BIN, ...list], {
      cwd: folder,
      timeout: 100_000,
      killSignal: "SIGKILL",
      ...options,
      encoding: "utf8",
    });
  }

  function json(args: string | string[], options: SpawnSyncOptions = {}) {
    const list = typeof args === "string" ? args.split(" ") : args;
    const { status, stdout, stderr } = waykeeper([...list, "--json"], options);
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    return JSON.parse(stdout);
  }

  return { folder, path, write, waykeeper, json };
}

export function readLog(path: string) {
  const bytes = readFileSync(path);
  const text = (path.endsWith(".gz") ? gunzipSync(bytes) : bytes).toString();
  const [header, ...lines] = text
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  return { header, epochs: lines.filter((line) => "epoch" in line), result: lines.at(-1)?.result };
}
