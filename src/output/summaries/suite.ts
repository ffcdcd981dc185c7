import { counted, formatRoughSize, formatSize } from "../../base/settings/quantities.js";
import { forShell } from "../../base/text/shell.js";
import type { SuiteEntry } from "../../inputs/suite/record-suite.js";
import { type Shipped, shipped } from "../../inputs/suite/shipped.js";
import { bold, printable } from "../terminal/output.js";
import { table } from "../terminal/table.js";

export function entryLine(entry: SuiteEntry): string {
  if (entry.status === "recorded") {
    return `${entry.name}: ${counted(entry.instructions, "instruction")} in ${formatRoughSize(entry.bytes)}`;
  }
  if (entry.status === "failed") return `${entry.name} failed: ${entry.reason}`;
  return `${entry.name}: ${entry.status === "kept" ? "already recorded" : `needs the package ${entry.package}`}`;
}

export function suiteLines(folder: string, entries: readonly SuiteEntry[]): string[] {
  const there = entries.filter(({ status }) => status === "recorded" || status === "kept");
  const packages = new Set(
    entries.filter(({ status }) => status === "missing").map((entry) => entry.package),
  );
  return [
    `${printable(folder)} has ${there.length} of ${counted(entries.length, "program")}.`,
    ...(packages.size > 0
      ? [`For the others, run this and record again: sudo apt install ${[...packages].join(" ")}`]
      : []),
    ...(there.length > 0
      ? [printable(`To rank policies on them: waykeeper sweep ${forShell(folder)} --out study`)]
      : []),
  ];
}

/** The shipped programs, each with its miss curve. */
export function shippedLines(): string[] {
  const curve = shipped[0].missCurve.map(({ size }, i) => ({
    title: formatSize(size),
    cell: ({ missCurve }: Shipped) => missCurve[i].mpki.toFixed(1),
  }));
  const rows = table<Shipped>(
    [
      { title: "", alignLeft: true, cell: ({ id }) => id },
      ...curve,
      { title: "", alignLeft: true, cell: ({ summary }) => summary },
    ],
    shipped,
  );
  return [
    bold("real programs, with their LLC misses in 1,000 instructions at each LLC size"),
    ...rows.map((row) => `  ${row}`),
  ];
}
