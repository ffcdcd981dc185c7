import { type CoherenceCounts, LLC_EVENTS } from "../../../hw/contract/sample.js";
import { grouped } from "../../base/settings/quantities.js";
import type { CoreResult, Result } from "../../runs/result.js";
import { type Column, table } from "../terminal/table.js";

const OUTCOMES = ["issued", "useful", "late", "unused", "dropped", "polluting"] as const;

export function prefetchLines({ cores }: Result): string[] {
  const rows = cores.flatMap(({ name, prefetches = {} }) =>
    Object.entries(prefetches).map(([level, counts]) => ({ name, level, counts })),
  );
  if (rows.length === 0) return [];
  const columns: Column<(typeof rows)[number]>[] = [
    { title: "core", alignLeft: true, cell: ({ name }) => name },
    { title: "prefetcher at", alignLeft: true, cell: ({ level }) => level.toUpperCase() },
    ...OUTCOMES.map((title) => ({
      title,
      cell: ({ counts }: (typeof rows)[number]) => grouped(counts[title] ?? 0),
    })),
  ];
  return ["", ...table(columns, rows)];
}

const COHERENCE_COLUMNS: Readonly<Record<string, (counts: CoherenceCounts) => number>> = {
  invalidations: ({ invalidations }) => invalidations,
  "coherence misses": ({ misses }) => misses,
  "true sharing": ({ misses, falseSharing }) => misses - falseSharing,
  "false sharing": ({ falseSharing }) => falseSharing,
  upgrades: ({ upgrades }) => upgrades,
  transfers: ({ transfers }) => transfers,
};

export function coherenceLines({ cores }: Result): string[] {
  const rows = cores.flatMap(({ name, coherence }) => (coherence ? { name, coherence } : []));
  if (rows.length === 0) return [];
  const columns = Object.entries(COHERENCE_COLUMNS).map(
    ([title, count]): Column<(typeof rows)[number]> => ({
      title,
      cell: ({ coherence }) => grouped(count(coherence)),
    }),
  );
  return [
    "",
    ...table([{ title: "core", alignLeft: true, cell: ({ name }) => name }, ...columns], rows),
  ];
}

/** What the LLC did besides hitting and missing, as far as it did any of it. */
export function eventLines({ cores }: Result): string[] {
  const columns = LLC_EVENTS.filter((event) =>
    cores.some(({ llcEvents }) => llcEvents?.[event]),
  ).map(
    (event): Column<CoreResult> => ({
      title: event.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`),
      cell: ({ llcEvents }) => grouped(llcEvents?.[event] ?? 0),
    }),
  );
  if (columns.length === 0) return [];
  return [
    "",
    ...table(
      [{ title: "at the LLC", alignLeft: true, cell: ({ name }) => name }, ...columns],
      cores,
    ),
  ];
}
