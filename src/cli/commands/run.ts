import type { Command } from "commander";
import { LEVELS } from "../../../hw/contract/description.js";
import { grouped } from "../../base/settings/quantities.js";
import { onPool } from "../../engine/pool.js";
import { cpiStackLines } from "../../output/summaries/cpi.js";
import { coherenceLines, eventLines, prefetchLines } from "../../output/summaries/event.js";
import { findingLines } from "../../output/summaries/finding.js";
import { knobLines } from "../../output/summaries/knobs.js";
import { energyTable, settingLines } from "../../output/summaries/power.js";
import {
  coreTable,
  machineLines,
  noteLines,
  policyLine,
  warnOf,
} from "../../output/summaries/run.js";
import { serviceLines } from "../../output/summaries/service.js";
import { bold, print, printJson } from "../../output/terminal/output.js";
import { withProgressBar } from "../../output/terminal/progress-bar.js";
import { table } from "../../output/terminal/table.js";
import { onceEach } from "../../runs/executor.js";
import { type Outcome, outcomeOf } from "../../runs/outcome.js";
import { type CoreResult, programsRunBy } from "../../runs/result.js";
import { planRun } from "../../runs/run.js";
import type { Job } from "../../setup/job.js";
import { withOpenTraces } from "../../setup/open-traces.js";
import { needsPlanning, planHindsight, runsOf } from "../../studies/hindsight/hindsight.js";
import type { Verdict } from "../../studies/stability/rejudge.js";
import { verdictOn } from "../../studies/stability/verdict.js";
import {
  EPOCHS_FLAG,
  type ExperimentFlags,
  requestFrom,
  withExperimentFlags,
} from "../options/flags.js";

export function define(command: Command, signal: AbortSignal): void {
  withExperimentFlags(command, "the policy (default: lru)")
    .option(...EPOCHS_FLAG)
    .option("--log <file>", "write an interval log, with gzip if the name ends in .gz")
    .action(async (file: string | undefined, flags: ExperimentFlags) => {
      const given = await requestFrom(file, flags);
      await withOpenTraces(given, { runs: runsOf(given), signal }, async (request) => {
        const job = await withSchedule(await planRun(request), signal);
        const verdict = await verdictOn(request, job, signal);
        const outcome = await withProgressBar((onProgress) =>
          outcomeOf(job, { log: request.log, signal, onProgress }),
        );
        warnOf([outcome.result]);
        if (flags.json) printJson({ ...outcome.result, check: verdict });
        else print([...summary(job, outcome), ...verdictLines(verdict)]);
      });
    });
}

async function withSchedule(job: Job, signal: AbortSignal): Promise<Job> {
  if (!needsPlanning(job)) return job;
  return onPool(signal, async (execute) => (await planHindsight(job, onceEach(execute))).job);
}

function verdictLines(verdict: Verdict | undefined): string[] {
  if (!verdict) return [];
  const title = `${bold(verdict.name)} ${verdict.holds ? "holds" : "FAILS"} in this experiment`;
  return ["", title, ...(verdict.holds ? [] : findingLines(verdict))];
}

function summary(job: Job, outcome: Outcome): string[] {
  const { result } = outcome;
  const { reads, writes } = result.memory;
  const milliseconds = Number((result.seconds * 1000).toPrecision(4));
  return [
    ...machineLines(job),
    "",
    policyLine(job, result),
    ...coreTable(job, outcome),
    ...serviceLines(result),
    ...settingLines(job, outcome),
    ...knobLines(job, outcome),
    ...cpiStackLines(result.cores.flatMap(programsRunBy)),
    "",
    ...levelTable(result.cores),
    ...prefetchLines(result),
    ...coherenceLines(result),
    ...eventLines(result),
    "",
    ...energyTable(result),
    "",
    `Memory served ${grouped(reads)} reads and ${grouped(writes)} writes in ${milliseconds} ms.`,
    ...noteLines([result]),
  ];
}

function levelTable(cores: readonly CoreResult[]): string[] {
  const rows = cores.flatMap((core) =>
    LEVELS.flatMap((level) => (core[level] ? { level, ...core[level] } : [])).map((row, i) => ({
      ...row,
      name: i === 0 ? core.name : "",
    })),
  );
  return table(
    [
      { title: "core", alignLeft: true, cell: ({ name }) => name },
      { title: "level", alignLeft: true, cell: ({ level }) => level.toUpperCase() },
      { title: "accesses", cell: ({ accesses }) => grouped(accesses) },
      { title: "misses", cell: ({ misses }) => grouped(misses) },
      {
        title: "miss rate",
        cell: ({ accesses, misses }) =>
          accesses ? `${((100 * misses) / accesses).toFixed(2)}%` : "–",
      },
      { title: "write-backs", cell: ({ writebacks }) => grouped(writebacks) },
    ],
    rows,
  );
}
