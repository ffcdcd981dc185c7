import { withTemporaryFolder } from "../../base/files/temporary-folder.js";
import { checkWritable, writeWhole } from "../../base/files/whole-file.js";
import { forShell } from "../../base/text/shell.js";
import type { ReportOptions, Source } from "../../output/report/report.js";
import { refuseOverwriting } from "../../setup/overwriting.js";

/** Finds before the work, and not after it, that the page cannot be written. */
export function checkPagePath(path: string, inputs: readonly string[]): void {
  refuseOverwriting("report", path, inputs);
  checkWritable(path);
}

/** A page is always made from logs. This gives names for those that a user did not ask for. */
export function withTemporaryLogs<Value>(
  work: (nextLog: () => string) => Promise<Value>,
): Promise<Value> {
  let count = 0;
  return withTemporaryFolder((folder) => work(() => folder.pathOf(`${count++}.jsonl.gz`)));
}

export async function writePage(
  path: string,
  sources: readonly Source[],
  options: Omit<ReportOptions, "command">,
): Promise<void> {
  const command = ["waykeeper", ...process.argv.slice(2).map(forShell)].join(" ");
  const html = await pageOf(sources, { ...options, command });
  await writeWhole(path, (write) => write(html));
}

export async function pageOf(sources: readonly Source[], options: ReportOptions): Promise<string> {
  const [{ reportOn }, { htmlOf }] = await Promise.all([
    import("../../output/report/report.js"),
    import("../../output/report/html.js"),
  ]);
  return htmlOf(await reportOn(sources, options));
}
