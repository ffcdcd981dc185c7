import type { Command } from "commander";
import { onPool } from "../../engine/pool.js";
import { comparisonSummary } from "../../output/summaries/compare.js";
import { warnOf } from "../../output/summaries/run.js";
import { print, printJson, warn } from "../../output/terminal/output.js";
import { overallSpeed, programsRunBy } from "../../runs/result.js";
import { filesRead } from "../../runs/run.js";
import type { Job } from "../../setup/job.js";
import { withOpenTraces } from "../../setup/open-traces.js";
import type { Request } from "../../setup/request.js";
import { type Comparison, compare, DEFAULT_POLICIES } from "../../studies/compare/compare.js";
import { comparisonReport, regretChartOf } from "../../studies/compare/format.js";
import {
  BASELINE_FLAG,
  EPOCHS_FLAG,
  type ExperimentFlags,
  JOBS_FLAG,
  jobsOf,
  REGRET_FLAG,
  requestFrom,
  withExperimentFlags,
} from "../options/flags.js";
import { checkPagePath, withTemporaryLogs, writePage } from "../options/report-page.js";

export function define(command: Command, signal: AbortSignal): void {
  const policyHelp = `repeated or comma-separated (default: ${DEFAULT_POLICIES.join(",")})`;
  withExperimentFlags(command, policyHelp)
    .option(...EPOCHS_FLAG)
    .option(...BASELINE_FLAG)
    .option(...REGRET_FLAG)
    .option(...JOBS_FLAG)
    .option("--report <file>", "also draw the policies over time, in one HTML page")
    .action(async (file: string | undefined, flags: ExperimentFlags & { report?: string }) => {
      const request = await requestFrom(file, flags);
      const threads = jobsOf(flags);
      if (request.log !== undefined) {
        process.stderr.write("waykeeper: compare writes no log; use run for that\n");
      }
      const comparison = await withOpenTraces(request, { runs: "several", signal }, (opened) =>
        flags.report === undefined
          ? onPool(signal, (execute) => compare(opened, execute), { threads })
          : compareWithReport(opened, flags.report, signal, threads),
      );
      warnOf(comparison.entries.map(({ result }) => result));
      if (flags.json) printJson(comparisonReport(comparison));
      else print(comparisonSummary(comparison));
    });
}

function compareWithReport(
  request: Request,
  page: string,
  signal: AbortSignal,
  threads?: number,
): Promise<Comparison> {
  return withTemporaryLogs(async (nextLog) => {
    const withLog = (job: Job): Job => {
      checkPagePath(page, filesRead(request, job));
      return { ...job, log: nextLog() };
    };
    const comparison = await onPool(signal, (execute) => compare(request, execute, withLog), {
      threads,
    });
    const sources = comparison.entries.flatMap(({ job: { log } }) => (log ? { log } : []));
    const runs = comparison.alone.map(({ cores: [core] }) => core);
    // Those of a sequence count as one program.
    const alone = comparison.entries[0].result.cores.map((core) =>
      overallSpeed(runs.splice(0, programsRunBy(core).length)),
    );
    await writePage(page, sources, {
      alone,
      baseline: comparisonReport(comparison).baseline,
      regret: regretChartOf(comparison),
      signal,
      onWarnings: warn,
    });
    return comparison;
  });
}
