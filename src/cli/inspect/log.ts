import { counted, formatSi, grouped } from "../../base/settings/quantities.js";
import type { Log } from "../../inputs/logs/log.js";
import { type Survey, survey } from "../../inputs/logs/survey.js";
import { noteLines } from "../../output/summaries/run.js";
import { bold, dim, printable } from "../../output/terminal/output.js";
import { definitions, table } from "../../output/terminal/table.js";
import { loggedName } from "../../setup/policies/names.js";
import { type Candidate, candidatesFor, type Server } from "../../studies/replay/candidates.js";

interface Inspection extends Survey {
  readonly format: string;
  readonly version: 1;
  /** Only a log of ours has these. */
  readonly policy?: string;
  readonly monitors?: readonly string[];
  readonly complete: boolean;
  readonly policies: readonly Candidate[];
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

export async function inspectLog(log: Log, server: Server): Promise<Inspection> {
  const found = await survey(log);
  const { header, cut, notes, warnings } = log.reading;
  return {
    format: log.format.id,
    version: 1,
    policy: header && loggedName(header),
    monitors: header?.monitors,
    complete: cut === undefined,
    ...found,
    policies: await candidatesFor(log, server),
    notes: [...notes],
    warnings,
  };
}

const MOST_SHOWN = 8;

export function logLines(inspection: Inspection): string[] {
  const { format, policy, monitors, intervals, warmupIntervals, cores, coreCount, totals } =
    inspection;
  const facts = [
    counted(intervals, "interval"),
    warmupIntervals > 0 && `${grouped(warmupIntervals)} of them warm-up`,
    totals.seconds !== undefined && formatSi(totals.seconds, "s"),
  ];
  const more = coreCount > MOST_SHOWN ? ` and ${coreCount - MOST_SHOWN} more` : "";
  // pqos names a group by its CPUs, as in 0,1,2,3.
  const separator = cores.some((name) => name.includes(",")) ? "; " : ", ";
  const rows: [string, string | undefined][] = [
    ["policy", policy],
    ["cores", cores.slice(0, MOST_SHOWN).join(separator) + more || "none"],
    ["monitors", monitors?.join(", ")],
  ];
  return [
    `${bold(format)}  ${dim(facts.filter(Boolean).join(", "))}`,
    ...definitions(
      rows.flatMap(([term, text]): [string, string][] => (text ? [[term, text]] : [])),
    ),
    ...counterLines(inspection),
    ...eventLines(inspection),
    "",
    bold("Policies"),
    ...policyLines(inspection.policies),
    ...noteLines([inspection]),
  ];
}

function amount(value: number | undefined): string {
  return value === undefined
    ? ""
    : String(value).replace(/^\d+/, (whole) => grouped(Number(whole)));
}

function counterLines({ counters, totals, intervals }: Inspection): string[] {
  if (counters.length === 0) return ["", "It has no counter that waykeeper uses."];
  return [
    "",
    ...table(
      [
        { title: "counter", alignLeft: true, cell: ({ column }) => column },
        { title: "total", cell: ({ name }) => amount(totals[name]) },
        {
          title: "unknown in",
          cell: (counter) =>
            counter.intervals < intervals ? counted(intervals - counter.intervals, "interval") : "",
        },
        { title: "from", alignLeft: true, cell: ({ source }) => source ?? "" },
      ],
      counters,
    ),
  ];
}

function eventLines({ events }: Inspection): string[] {
  if (events.length === 0) return [];
  return [
    "",
    ...table(
      [
        { title: "event", alignLeft: true, cell: ({ name }) => name },
        { title: "total", cell: ({ total }) => amount(total) },
        { title: "last", cell: ({ last }) => amount(last) },
        { title: "unknown values", cell: ({ unknown }) => (unknown > 0 ? grouped(unknown) : "") },
      ],
      events,
    ),
  ];
}

function policyLines(candidates: readonly Candidate[]): string[] {
  const titleOf = ({ id, runs, needsCurves, reason = "" }: Candidate): string =>
    runs
      ? "can run"
      : needsCurves
        ? "need a miss curve, from --curves"
        : /\bSet llc\.ways\b/.test(reason)
          ? "need more ways for so many cores: give the LLC's with --resctrl or --set llc.ways=N, or join cores with --group"
          : reason.replace(`policy ${id} `, "");
  const titles = [...new Set(candidates.map(titleOf))];
  return titles.flatMap((title) => {
    const ids = candidates
      .filter((each) => titleOf(each) === title)
      .map(({ id }) => id)
      .join(", ");
    return /^(can run|need (a|more))/.test(title)
      ? `  ${title}: ${ids}`
      : printable(`  ${ids}: ${title}`);
  });
}
