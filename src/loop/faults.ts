import { idsOf } from "../../controllers/definition/ids.js";
import type { Sample } from "../../hw/contract/sample.js";
import { ALWAYS_THERE, COUNTERS, mapCounts, type Rewrite, rewriteCounters } from "./counters.js";

export const FAULT_KINDS = ["zero", "huge", "stuck", "missing"] as const;
export const COUNTER_GROUPS = idsOf(COUNTERS);

/** Counters that fail for a while. Without `counters` or `core`, all of them do. */
export interface Fault {
  readonly kind: (typeof FAULT_KINDS)[number];
  readonly counters?: keyof typeof COUNTERS;
  readonly core?: number;
  /** Its first epoch, and how many it lasts. */
  readonly from: number;
  readonly epochs: number;
}

export const FAULT_SYNTAX =
  `a fault is KIND[:COUNTERS][/CORE]@FIRST[-LAST], where the kinds are ${FAULT_KINDS.join(", ")} ` +
  `and the counters ${COUNTER_GROUPS.join(", ")}`;

export function parseFault(text: string): Fault | undefined {
  const [, name, group, core, first, last = first] =
    /^(\w+)(?::(\w+))?(?:\/(\d+))?@(\d+)(?:-(\d+))?$/.exec(text.trim().toLowerCase()) ?? [];
  const kind = FAULT_KINDS.find((known) => known === name);
  const counters = COUNTER_GROUPS.find((known) => known === group);
  const [from, to] = [Number(first), Number(last)];
  if (!kind || counters !== group || to < from) return undefined;
  return {
    kind,
    counters,
    core: core === undefined ? core : Number(core),
    from,
    epochs: to - from + 1,
  };
}

export function formatFault({ kind, counters, core, from, epochs }: Fault): string {
  const where = `${counters ? `:${counters}` : ""}${core === undefined ? "" : `/${core}`}`;
  return `${kind}${where}@${from}${epochs > 1 ? `-${from + epochs - 1}` : ""}`;
}

/** A function from each sample in turn to what the fault makes of it. */
export function failing(
  { kind, counters, core, from, epochs }: Fault,
  customMonitors: readonly string[] = [],
): (sample: Sample) => Sample {
  // The type of a user's reading says that it is there, so it can be wrong but never missing.
  const custom =
    kind !== "missing" && (counters ?? "monitors") === "monitors" ? customMonitors : [];
  const keys = [...(counters ? COUNTERS[counters] : Object.values(COUNTERS).flat()), ...custom];
  let before: Sample | undefined;
  const rewrites: Record<Fault["kind"], Rewrite> = {
    zero: (value) => mapCounts(value, () => 0),
    // As a counter that has wrapped reads, once its difference is taken.
    huge: (value) => mapCounts(value, () => Number.MAX_SAFE_INTEGER),
    stuck: (value, key, owner) =>
      Reflect.get((owner === undefined ? before : before?.cores[owner]) ?? {}, key) ?? value,
    missing: (value, key) => (ALWAYS_THERE.includes(key) ? value : undefined),
  };
  return (sample) => {
    if (sample.epoch < from || !before) before = sample;
    if (sample.epoch < from || sample.epoch >= from + epochs) return sample;
    return rewriteCounters(sample, keys, (value, key, owner) =>
      core === undefined || core === owner ? rewrites[kind](value, key, owner) : value,
    );
  };
}
