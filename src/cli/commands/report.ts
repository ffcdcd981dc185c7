import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Command } from "commander";
import { InputError, PolicyError } from "../../base/errors.js";
import { forShell } from "../../base/text/shell.js";
import { withLog } from "../../inputs/logs/log.js";
import { isProfileFile, readProfile } from "../../inputs/profiles/file.js";
import { labelOf, locate, rereadableSize } from "../../inputs/traces/sources/location.js";
import type { Source } from "../../output/report/report.js";
import { warn } from "../../output/terminal/output.js";
import { filesRead, planRun } from "../../runs/run.js";
import { simulate } from "../../runs/simulate.js";
import { readExperiment } from "../../setup/experiment-file.js";
import { withOpenTraces } from "../../setup/open-traces.js";
import { isPolicyFile } from "../../setup/policies/load.js";
import { parseName } from "../../setup/policies/names.js";
import type { Request } from "../../setup/request.js";
import { readTolerances } from "../../setup/tolerances.js";
import type { Verdict } from "../../studies/stability/rejudge.js";
import { verdictOn } from "../../studies/stability/verdict.js";
import { readSummary, summaryAt } from "../../studies/sweeps/summary-file.js";
import { add } from "../options/flags.js";
import { FORMAT_FLAG, type LogFlags, logOptionsOf, withChoiceFlags } from "../options/log-flags.js";
import { checkPagePath, withTemporaryLogs, writePage } from "../options/report-page.js";

/** After any epoch of a run. */
const LAST = Number.MAX_SAFE_INTEGER;

interface Flags extends LogFlags {
  readonly output: string;
  readonly policy?: readonly string[];
  readonly baseline?: string;
}

export function define(command: Command, signal: AbortSignal): void {
  withChoiceFlags(command)
    .argument(
      "<logs...>",
      "ours or a real machine's, counterexamples of check, saved profiles, or folders of sweeps",
    )
    .requiredOption("-o, --output <file>", "the page, in HTML")
    .option(...FORMAT_FLAG)
    .option(
      "--policy <file>",
      "a file of yours that may run, for a counterexample or an older log; repeatable",
      add,
    )
    .option("--baseline <name>", "the run to hold the others against (default: lru)")
    .action(
      async (paths: string[], { output, policy: policyFiles = [], baseline, ...flags }: Flags) => {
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
            if (request) refuseUnaskedCode(path, request, policyFiles);
            const run = (opened: Request): Promise<Source> =>
              runOnce(opened, nextLog(), output, signal);
            sources.push(
              request ? await withOpenTraces(request, { runs: "one", signal }, run) : { log: path },
            );
          }
          const onWarnings = (warnings: readonly string[]): void =>
            warn(
              warnings.filter((text) =>
                paths.some((path) => text.startsWith(labelOf(locate(path)))),
              ),
            );
          await writePage(output, sources, {
            ...options,
            baseline,
            policyFiles: sources.some((source) => "log" in source && paths.includes(source.log))
              ? policyFiles
              : [],
            signal,
            onWarnings,
          });
        });
      },
    );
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

/** Anyone may have written the experiment, so the files of code that it names must be given as well. */
function refuseUnaskedCode(path: string, request: Request, allowed: readonly string[]): void {
  const { property, definedIn } = readTolerances(request.settings);
  const named = [
    ...(request.policies ?? []).map((name) => parseName(name).source),
    ...(property === undefined ? [] : [property]),
  ].filter(isPolicyFile);
  const files = definedIn === undefined ? named : [...named, resolve(dirname(path), definedIn)];
  const unasked = files.filter((file) => !allowed.some((own) => resolve(own) === resolve(file)));
  if (unasked.length === 0) return;
  const flags = files.map((file) => `--policy ${forShell(file)}`).join(" ");
  throw new InputError(
    `to draw ${path}, report has to run the code in ${unasked.join(" and ")}. To allow that, give ${flags}`,
  );
}

/** For a cycle, several of its periods. */
function epochsOf({ rows = [], period = 0 }: Verdict): [number, number] | undefined {
  const epochs = rows.flatMap(({ epoch }) => (typeof epoch === "number" ? epoch : []));
  if (epochs.length === 0) return undefined;
  const first = Math.min(...epochs);
  return [first, Math.max(first + 4 * period, ...epochs)];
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
      return { log, finding: `The ${error.message}.`, findingEpochs: [LAST, LAST] };
    throw error;
  }
  const verdict = await verdictOn(request, job, signal);
  return {
    log,
    findingEpochs: verdict && epochsOf(verdict),
    finding:
      verdict &&
      (verdict.holds
        ? `${verdict.name} holds in this experiment.`
        : `${verdict.name} fails: it ${verdict.summary}.`),
  };
}
