import { idsOf } from "../../../controllers/definition/ids.js";
import { policies } from "../../../controllers/policies/catalogue.js";
import { usersOfPcs } from "../../../hw/feasibility/rules.js";
import { counted, formatRoughSize, grouped } from "../../base/settings/quantities.js";
import { describeMachine } from "../../inputs/machines/machine.js";
import type { InputFile } from "../../inputs/traces/containers/input-file.js";
import type { Traits } from "../../inputs/traces/parsing/format.js";
import { type Remarks, remarksOf } from "../../inputs/traces/parsing/notes.js";
import type { TraceReader } from "../../inputs/traces/reader.js";
import { rereadableSize } from "../../inputs/traces/sources/location.js";
import { MOST_THREADS, type TraceCounts, TraceSurvey } from "../../inputs/traces/survey.js";
import { noteLines } from "../../output/summaries/run.js";
import { bold, dim, printable } from "../../output/terminal/output.js";
import { withProgressBar } from "../../output/terminal/progress-bar.js";
import { definitions, table } from "../../output/terminal/table.js";
import { caveatsOn } from "../../runs/notes.js";
import { readParameters } from "../../setup/control.js";
import { needsOf } from "../../setup/policies/check.js";

/** What a trace may lack, in words, and what follows. */
const LACKS = {
  instructions: ["instruction marks", "each record counts as one, so IPC means little"],
  programCounters: [
    "program counters",
    "replacement policies and prefetchers that go by the instruction cannot run",
  ],
  sizes: ["sizes", "no access crosses a line"],
  dependences: ["dependences", "loads are taken as independent"],
  branches: ["branches", "none is mispredicted"],
} as const;

type Lack = keyof typeof LACKS;

interface Inspection extends TraceCounts, Remarks {
  readonly format: string;
  readonly version: 1;
  /** Of a packed trace: the format that it had at first. */
  readonly source?: string;
  readonly containers: readonly string[];
  readonly member?: string;
  readonly filtered: boolean;
  /** In the format's own terms, of the whole file. A packed trace has none. */
  readonly records?: number;
  readonly recordTypes: readonly { type: string; meaning?: string; count: number }[];
  readonly lacks: readonly Lack[];
  readonly policies: readonly { id: string; runs: boolean; caveats: readonly string[] }[];
}

export async function inspectTrace(file: InputFile, reader: TraceReader): Promise<Inspection> {
  const { format, parser, source } = reader;
  const survey = new TraceSurvey(parser.traits);
  const size = rereadableSize(file.location.path);
  await withProgressBar(async (show) => {
    for await (const batch of reader.batches()) {
      survey.add(batch);
      show({ fraction: size ? file.bytesRead / size : 0, instructions: survey.instructions });
    }
  });
  const recordTypes = [...parser.tally].flatMap((count, index) => {
    const type = format.labels?.[index] ?? String(index);
    return count > 0 ? { type, meaning: format.meanings?.[type] || undefined, count } : [];
  });
  const { notes, warnings } = remarksOf(reader.notes);
  return {
    format: format.id,
    version: 1,
    source: source === format.id ? undefined : source,
    containers: file.containers,
    member: file.location.member,
    filtered: parser.traits.filtered,
    records: recordTypes.reduce((all, { count }) => all + count, 0) || undefined,
    recordTypes,
    ...survey.result(),
    lacks: idsOf(LACKS).filter((trait) => !parser.traits[trait]),
    policies: policiesOn(parser.traits),
    notes,
    warnings: warnings.map((warning) => `${file.label}: ${warning}.`),
  };
}

function policiesOn(traits: Traits): Inspection["policies"] {
  return policies.map((policy) => {
    const { hardware } = needsOf(policy, readParameters(policy, []));
    const runs =
      traits.programCounters || usersOfPcs(describeMachine([], 1, hardware)).length === 0;
    return { id: policy.id, runs, caveats: caveatsOn(traits, hardware) };
  });
}

export function traceLines(inspection: Inspection): string[] {
  const { format, source, containers, member, filtered, lacks } = inspection;
  const facts = [
    source && `packed from ${source}`,
    containers.length > 0 && `in ${containers.toReversed().join(" in ")}`,
    member && `member ${member}`,
    filtered && "cache-filtered, so it goes straight to the LLC",
  ];
  const lacking = lacks.map((lack) => LACKS[lack]);
  return [
    `${bold(format)}  ${dim(printable(facts.filter(Boolean).join(", ")))}`.trimEnd(),
    ...definitions(countRows(inspection)),
    "",
    ...typeLines(inspection),
    bold("Lacks"),
    ...(lacking.length > 0 ? definitions(lacking) : ["  nothing"]),
    "",
    bold("Policies"),
    ...policyLines(inspection.policies),
    "",
    bold("First references"),
    ...firstLines(inspection),
    ...noteLines([inspection]),
  ];
}

const THREADS_SHOWN = 16;

function countRows(counts: Inspection): [string, string][] {
  const { instructions, loads, stores, writebacks, unaligned, footprint, threads } = counts;
  const accesses = (all: number, within: number): string =>
    grouped(all) + (within > 0 ? `, ${grouped(within)} not at the start of a line` : "");
  const size = (lines: number): string =>
    `${footprint.exact ? "" : "about "}${formatRoughSize(lines * footprint.line)} in ${counted(lines, "line")} of ${footprint.line} B`;
  const named = threads
    .slice(0, THREADS_SHOWN)
    .map((thread) => `${thread.id} (${counted(thread.instructions, "instruction")})`);
  const more = threads.length - named.length;
  const rest =
    more > 0 ? ` and ${threads.length === MOST_THREADS ? "at least " : ""}${more} more` : "";
  const rows: [string, string | false][] = [
    ["instructions", grouped(instructions)],
    ["loads", accesses(loads, unaligned.loads)],
    ["stores", accesses(stores, unaligned.stores)],
    ["write-backs", writebacks > 0 && grouped(writebacks)],
    ["branches", branchText(counts)],
    ["footprint", `${size(footprint.lines)}, at addresses of ${counts.addressBits} bits`],
    ["code", footprint.codeLines > 0 && size(footprint.codeLines)],
    ["threads", named.length > 0 && named.join(", ") + rest],
  ];
  return rows.flatMap(([term, text]): [string, string][] => (text ? [[term, text]] : []));
}

function branchText({ branches, branchOutcomes = {} }: Inspection): string | false {
  if (branches === undefined) return false;
  const parts = Object.entries(branchOutcomes).flatMap(([name, count]) =>
    count > 0 ? `${grouped(count)} ${name}` : [],
  );
  return grouped(branches) + (parts.length > 0 ? `: ${parts.join(", ")}` : "");
}

function typeLines({ records, recordTypes }: Inspection): string[] {
  if (records === undefined) return [];
  const total = recordTypes.length > 1 ? [{ type: "all", count: records }] : [];
  return [
    ...table<Inspection["recordTypes"][number]>(
      [
        { title: "type", alignLeft: true, cell: ({ type }) => type },
        { title: "records", cell: ({ count }) => grouped(count) },
        { title: "meaning", alignLeft: true, cell: ({ meaning }) => meaning ?? "" },
      ],
      [...recordTypes, ...total],
    ),
    "",
  ];
}

function policyLines(all: Inspection["policies"]): string[] {
  const caveats = [...new Set(all.flatMap((policy) => policy.caveats))];
  const out = all.filter(({ runs }) => !runs).map(({ id }) => id);
  return [
    out.length > 0
      ? `  ${out.join(", ")}: ruled out, for want of program counters.`
      : `  None of the ${all.length} is ruled out.`,
    ...caveats.map((caveat) => {
      const ids = all.filter((policy) => policy.caveats.includes(caveat)).map(({ id }) => id);
      return `  ${ids.join(", ")}: ${caveat}.`;
    }),
  ];
}

function firstLines({ first }: Inspection): string[] {
  const text = (value: number | string | undefined): string => String(value ?? "");
  return table(
    [
      { title: "kind", alignLeft: true, cell: ({ kind }) => kind },
      { title: "address", cell: ({ address }) => text(address) },
      { title: "size", cell: ({ size }) => text(size) },
      { title: "instructions", cell: ({ instructions }) => text(instructions || undefined) },
      { title: "pc", cell: ({ pc }) => text(pc) },
      { title: "thread", cell: ({ thread }) => text(thread) },
      { title: "sources", cell: ({ sources }) => text(sources?.join(" ")) },
      { title: "destinations", cell: ({ destinations }) => text(destinations?.join(" ")) },
      { title: "branch", alignLeft: true, cell: ({ branch }) => text(branch) },
    ],
    first,
  );
}
