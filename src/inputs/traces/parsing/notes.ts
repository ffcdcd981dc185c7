/** What a user should know about how a trace was read. Packed traces store the keys. */
const NOTES = {
  "no-marks": "no instruction marks, so each record counts as one instruction and IPC means little",
  "late-marks":
    "no instruction marks in its first part, so each record counts as one instruction and IPC means little",
  "filtered-marks": "only the instructions that missed a cache are in it, so IPC means little",
  "skipped-flushes": "copy-back, flush and invalidate records were skipped",
  "skipped-prefetches": "prefetches were skipped",
  "skipped-others": "records that are neither reads nor writes were skipped",
  "skipped-columns": "columns with unknown names were skipped",
  "filtered-kind-first":
    "it is taken as cache-filtered, and goes straight to the LLC. To send it through the L1, give --format columns:kind,address,decimal",
  "filtered-address-first":
    "it is taken as cache-filtered, and goes straight to the LLC. To send it through the L1, give --format columns:address,kind",
  threads: "its threads take turns on one core; --split-threads gives each its own",
  "version-1":
    "it was packed in version 1, which has no branches. If its source has them, convert the source again",
};

/** What suggests that the trace itself is wrong. */
const WARNINGS = {
  "cut-addresses":
    "its data addresses look cut to 32 bits, since its instruction addresses are longer. Unrelated data may then share lines. ChampSim's Pin tracer has that fault",
  "skipped-branches":
    "its column branch was skipped, in whole or in part. A cell there must be taken, not-taken, jump, call, return, indirect-jump, indirect-call or empty, and needs a fetch or a pc",
  "counted-fetches":
    "its lines with the label 2 are taken as fetches, but hold small numbers and no addresses. If they count other work, give --format columns:kind,address,work=2",
  "no-footer": "it lacks its last entry, and may be cut short",
  salvaged: "it is only the part of its source before a fault",
  forked:
    "it started other processes, which are left out of the trace. To record one of those, run it directly, or let its wrapper exec it",
  interrupted: "its recording was interrupted",
};

export type NoteId = keyof typeof NOTES | keyof typeof WARNINGS;

export function isNoteId(id: unknown): id is NoteId {
  return typeof id === "string" && (Object.hasOwn(NOTES, id) || Object.hasOwn(WARNINGS, id));
}

export interface Remarks {
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

export function remarksOf(ids: ReadonlySet<string>): Remarks {
  const among = (texts: Record<string, string>): string[] =>
    Object.entries(texts).flatMap(([id, text]) => (ids.has(id) ? text : []));
  return { notes: among(NOTES), warnings: among(WARNINGS) };
}
