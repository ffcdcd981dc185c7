import { accessSync, constants, existsSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileError, InputError } from "../errors.js";
import { refuseOverwriting } from "../experiments/overwriting.js";
import type { ReportOptions, Source } from "../report/report.js";
import { forShell } from "./terminal/output.js";

/** Finds before the work, and not after it, that the page cannot be written. */
export function checkPagePath(path: string, inputs: readonly string[]): void {
  refuseOverwriting("report", path, inputs);
  if (existsSync(path) && statSync(path).isDirectory())
    throw new InputError(`cannot write ${path}: it is a folder`);
  try {
    accessSync(existsSync(path) ? path : dirname(path), constants.W_OK);
  } catch (cause) {
    throw fileError("write", path, cause);
  }
}

/** A page is always made from logs. This gives names for those that a user did not ask for. */
export async function withTemporaryLogs<Value>(
  work: (nextLog: () => string) => Promise<Value>,
): Promise<Value> {
  let folder: string | undefined;
  let count = 0;
  const nextLog = (): string => {
    try {
      folder ??= mkdtempSync(join(tmpdir(), "waykeeper-"));
    } catch (cause) {
      throw fileError("write", `a temporary file in ${tmpdir()}`, cause);
    }
    return join(folder, `${count++}.jsonl.gz`);
  };
  try {
    return await work(nextLog);
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}

export async function writePage(
  path: string,
  sources: readonly Source[],
  options: Omit<ReportOptions, "command">,
): Promise<void> {
  const [{ reportOn }, { htmlOf }] = await Promise.all([
    import("../report/report.js"),
    import("../report/html.js"),
  ]);
  const command = ["waykeeper", ...process.argv.slice(2).map(forShell)].join(" ");
  const html = htmlOf(await reportOn(sources, { ...options, command }));
  await writeFile(path, html).catch((cause: unknown) => {
    throw fileError("write", path, cause);
  });
}
