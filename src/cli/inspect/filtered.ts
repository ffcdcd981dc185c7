import { setImmediate } from "node:timers/promises";
import { counted, grouped, toDigits } from "../../base/settings/quantities.js";
import { FilteredTrace } from "../../inputs/traces/filtered/filtered-trace.js";
import type { FilteredHeader } from "../../inputs/traces/filtered/header.js";
import type { Remarks } from "../../inputs/traces/parsing/notes.js";
import { rereadableSize } from "../../inputs/traces/sources/location.js";
import { noteLines } from "../../output/summaries/run.js";
import { bold, dim, printable } from "../../output/terminal/output.js";
import { definitions } from "../../output/terminal/table.js";

interface Inspection
  extends Remarks,
    Pick<FilteredHeader, "source" | "machine" | "seed" | "passes"> {
  readonly format: string;
  readonly version: 1;
  /** These three are of all its passes. */
  readonly instructions: number;
  readonly requests: number;
  readonly writebacks: number;
  readonly bytes: number;
}

export async function inspectFiltered(path: string, signal: AbortSignal): Promise<Inspection> {
  const trace = new FilteredTrace(path);
  const { source, machine, seed, passes } = trace.header;
  try {
    for (let pass = 0; pass < passes; ) {
      if (!(await trace.next())) pass++;
      await setImmediate(undefined, { signal });
    }
  } finally {
    trace.close();
  }
  const { instructions, requests, writeBacks: writebacks } = trace.decoder;
  const counts = { instructions, requests, writebacks, bytes: rereadableSize(path) ?? 0 };
  const warnings = trace.remarks.warnings.map((warning) => `${path}: ${warning}.`);
  return {
    format: trace.format,
    version: 1,
    source,
    ...counts,
    passes,
    machine,
    seed,
    ...trace.remarks,
    warnings,
  };
}

export function filteredLines(inspection: Inspection): string[] {
  const { format, source, instructions, requests, writebacks, bytes, passes, machine, seed } =
    inspection;
  const groups = new Map<string, string[]>();
  for (const [path, value] of Object.entries({ ...machine, ...(seed !== undefined && { seed }) })) {
    const [group, ...rest] = path.split(".");
    groups.set(group, [
      ...(groups.get(group) ?? []),
      rest.length > 0 ? `${rest.join(".")}=${value}` : `${value}`,
    ]);
  }
  return [
    `${bold(format)}  ${dim(printable(`filtered from ${source}`))}`,
    ...definitions([
      ["instructions", grouped(instructions) + (passes > 1 ? `, in ${passes} passes` : "")],
      ["LLC requests", `${grouped(requests)}, and ${counted(writebacks, "write-back")}`],
      ["size", `${toDigits(bytes / Math.max(1, requests), 2)} bytes a request`],
    ]),
    "",
    bold("Made for"),
    ...definitions([...groups].map(([group, settings]) => [group, settings.join(", ")])),
    ...noteLines([inspection]),
  ];
}
