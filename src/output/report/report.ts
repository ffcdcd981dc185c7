import { sum } from "../../../hw/contract/counts.js";
import manifest from "../../../package.json" with { type: "json" };
import { InputError, quote } from "../../base/errors.js";
import { type LogOptions, withLog } from "../../inputs/logs/log.js";
import { numbered } from "../../inputs/logs/parsing/interval.js";
import type { Profile } from "../../inputs/profiles/profile.js";
import { BASELINE } from "../../studies/metrics/alone.js";
import type { ReportData, RunData } from "../../studies/page-data/data.js";
import type { RegretChart } from "../../studies/page-data/regret.js";
import type { StudyData } from "../../studies/page-data/study-data.js";
import { profileData } from "./profile.js";
import { runOf } from "./run.js";

export type Source =
  | LogSource
  | { readonly profile: Profile; readonly sizes?: readonly number[] }
  | { readonly study: StudyData };

interface LogSource extends Pick<RunData, "finding" | "findingEpochs"> {
  readonly log: string;
}

export interface ReportOptions extends LogOptions {
  /** The one that makes the page again. */
  readonly command: string;
  /** Per core: instructions a second with the machine to itself. */
  readonly alone?: readonly number[];
  /** Its curves are in the order of the logs. */
  readonly regret?: RegretChart;
  /** The name of the run to hold the others against. With it, real machines' logs are ranked too. */
  readonly baseline?: string;
  /** The user's files that may run, for logs that do not hold what their policy did. */
  readonly policyFiles?: readonly string[];
  readonly onWarnings: (warnings: readonly string[]) => void;
}

/** For all charts together, so that a page stays under 5 MB. */
const ROOM = 3_600_000;

export async function reportOn(
  sources: readonly Source[],
  options: ReportOptions,
): Promise<ReportData> {
  const runs: RunData[] = [];
  const names = new Map<string, number>();
  const logs = sources.filter((source) => "log" in source);
  for (const { log: path, ...found } of logs) {
    const run = await withLog(path, options, async (log) => {
      const read = await runOf(log, ROOM / logs.length, options.policyFiles ?? []);
      options.onWarnings(log.reading.warnings);
      return read;
    });
    runs.push({ ...run, name: numbered(run.name, names), ...found });
  }
  const { alone, regret, command } = options;
  const named = runs.find(({ name }) => name === options.baseline);
  if (options.baseline !== undefined && !named) {
    const known = runs.map(({ name }) => name).join(", ") || "none";
    throw new InputError(
      `--baseline is ${quote(options.baseline)}, but the runs here are: ${known}`,
    );
  }
  const isAlike = runs.every(
    (run) => mixOf(run) === mixOf(runs[0]) && run.figures.cores.some(({ speed }) => speed),
  );
  // A real machine's log does not say what ran, so only the user can know that two had one mix.
  const isOneMix =
    isAlike && (named !== undefined || runs.every(({ machine }) => machine.length > 0));
  const isRanked = isOneMix && (alone !== undefined || runs.length > 1);
  const usual = runs.find(({ name }) => name === BASELINE) ?? runs[0];
  const baseline = isRanked ? (named ?? usual) : undefined;
  const reference = alone ?? baseline?.figures.cores.map(({ speed }) => speed) ?? [];
  const scoreOf = ({ figures }: RunData): number => figures.weightedSpeedup ?? 0;
  return {
    runs: runs.map((run) => withSpeedups(run, reference)).sort((a, b) => scoreOf(b) - scoreOf(a)),
    profiles: sources.flatMap((source) =>
      "profile" in source ? profileData(source.profile, source.sizes) : [],
    ),
    studies: sources.flatMap((source) => ("study" in source ? source.study : [])),
    baseline: baseline?.name,
    hasAlone: alone !== undefined,
    regret: regret && {
      ...regret,
      curves: regret.curves.map(({ points }, i) => ({ name: runs[i].name, points })),
    },
    command,
    version: manifest.version,
    notes: [
      !isOneMix &&
        runs.length > 1 &&
        (isAlike
          ? `The logs are not ranked, since they do not say what ran. If that was the same in all, give --baseline ${runs[0].name}.`
          : "The logs are not ranked, since they do not all count instructions of the same programs."),
      baseline?.machine.length === 0 &&
        "These logs do not say what ran. The ranking holds only if that was the same in all.",
    ].filter((note) => note !== false),
  };
}

/** A real machine's log names its cores, and not what ran on them. */
function mixOf({ cores, machine, inputs }: RunData): string {
  return JSON.stringify(machine.length > 0 ? inputs : cores);
}

function withSpeedups(run: RunData, reference: readonly (number | undefined)[]): RunData {
  const speedups = run.figures.cores.flatMap(({ speed }, core) =>
    speed && reference[core] ? speed / reference[core] : [],
  );
  if (speedups.length === 0) return run;
  const fairness = Math.min(...speedups) / Math.max(...speedups);
  return { ...run, figures: { ...run.figures, weightedSpeedup: sum(speedups), fairness } };
}
