import { existsSync } from "node:fs";
import type { Command } from "commander";
import { PolicyError } from "../../base/errors.js";
import { withLog } from "../../inputs/logs/log.js";
import { isProfileFile, readProfile } from "../../inputs/profiles/file.js";
import { labelOf, locate, rereadableSize } from "../../inputs/traces/sources/location.js";
import type { Source } from "../../output/report/report.js";
import { warn } from "../../output/terminal/output.js";
import { filesRead, planRun } from "../../runs/run.js";
import { simulate } from "../../runs/simulate.js";
import { readExperiment } from "../../setup/experiment-file.js";
import { withOpenTraces } from "../../setup/open-traces.js";
import type { Request } from "../../setup/request.js";
import { verdictOn } from "../../studies/stability/verdict.js";
import { readSummary, summaryAt } from "../../studies/sweeps/summary-file.js";
import { FORMAT_FLAG, type LogFlags, logOptionsOf, withChoiceFlags } from "../options/log-flags.js";
import { checkPagePath, withTemporaryLogs, writePage } from "../options/report-page.js";

export function define(command: Command, signal: AbortSignal): void {
  withChoiceFlags(command)
    .argument(
      "<logs...>",
      "ours or a real machine's, counterexamples of check, saved profiles, or folders of sweeps",
    )
    .requiredOption("-o, --output <file>", "the page, in HTML")
    .option(...FORMAT_FLAG)
    .action(async (paths: string[], { output, ...flags }: LogFlags & { output: string }) => {
      const options = logOptionsOf(flags);
      checkPagePath(output, paths);
      await withTemporaryLogs(async (nextLog) => {
        const sources: Source[] = [];
        for (const path of paths) {
          const summary = summaryAt(path);
          if (summary) {
            checkPagePath(output, [summary]);
            sources.push({ study: await readSummary(summary) });
            continue;
          }
          if (isProfileFile(path)) {
            sources.push({ profile: await readProfile(path) });
            continue;
          }
          const request = flags.format === undefined ? await experimentIn(path) : undefined;
          const run = (opened: Request): Promise<Source> =>
            runOnce(opened, nextLog(), output, signal);
          sources.push(
            request ? await withOpenTraces(request, { runs: "one", signal }, run) : { log: path },
          );
        }
        const onWarnings = (warnings: readonly string[]): void =>
          warn(
            warnings.filter((text) => paths.some((path) => text.startsWith(labelOf(locate(path))))),
          );
        await writePage(output, sources, { ...options, signal, onWarnings });
      });
    });
}

/** A file that is no log may be an experiment. If it is neither, its name says which fault to report. */
async function experimentIn(path: string): Promise<Request | undefined> {
  const isLog =
    rereadableSize(locate(path).path) === undefined ||
    (await withLog(path, {}, async () => true).catch(() => false));
  if (isLog) return undefined;
  return readExperiment(path).catch((error: unknown) =>
    /\.ya?ml$/i.test(path) ? Promise.reject(error) : undefined,
  );
}

async function runOnce(
  request: Request,
  log: string,
  output: string,
  signal: AbortSignal,
): Promise<Source> {
  const job = await planRun({ ...request, log: undefined });
  checkPagePath(output, filesRead(request, job));
  try {
    await simulate(job, { log, signal });
  } catch (error) {
    // That is what a counterexample of `legal` is there to show.
    if (error instanceof PolicyError && existsSync(log))
      return { log, finding: `The ${error.message}.` };
    throw error;
  }
  const verdict = await verdictOn(request, job, signal);
  return {
    log,
    finding:
      verdict &&
      (verdict.holds
        ? `${verdict.name} holds in this experiment.`
        : `${verdict.name} fails: it ${verdict.summary}.`),
  };
}
