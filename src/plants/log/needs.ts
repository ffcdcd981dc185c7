import type { Level } from "../../../hw/contract/description.js";
import type { Sample } from "../../../hw/contract/sample.js";
import { builtInMonitor } from "../../../hw/monitors/catalogue.js";
import type { Log } from "../../inputs/logs/log.js";
import { COUNTERS, type Counter } from "../../inputs/logs/parsing/counters.js";
import type { Place } from "../../inputs/logs/parsing/interval.js";

/** The monitors that a real machine's counters can stand for. */
const COUNTERS_OF: Readonly<Partial<Record<string, readonly Counter[]>>> = {
  misses: ["llcAccesses", "llcMisses"],
  cpi: ["instructions", "cycles"],
  occupancy: ["occupancyBytes"],
};

/** How each tool is asked for a counter, by the start of its format's id. */
const ASKED_BY: Readonly<Record<string, Partial<Record<Counter, string>>>> = {
  perf: {
    instructions: "-e instructions",
    cycles: "-e cycles",
    llcAccesses: "-e cache-references",
    llcMisses: "-e cache-misses",
  },
};

/** Whether a core of a real machine has a monitor's reading. */
export function hasReading({ counters, umon }: Place, id: string): boolean {
  if (id === "umon") return umon !== undefined;
  return COUNTERS_OF[id]?.every((counter) => counters[counter] !== undefined) ?? false;
}

export function isCounted(id: string): boolean {
  return id === "misses" || id === "cpi";
}

export function lackingMonitors({ reading, preview }: Log, wanted: readonly string[]): string[] {
  const places = preview.flatMap((interval) => interval.places);
  const has = (id: string): boolean =>
    reading.header?.monitors.includes(id) ?? places.some((place) => hasReading(place, id));
  return wanted.filter((id) => !has(id));
}

/** What the log lacks for these monitors, and how to get it. */
export function describeLack(log: Log, lacking: readonly string[]): string {
  const named = (ids: readonly string[]): string =>
    `the monitor${ids.length > 1 ? "s" : ""} ${ids.join(" and ")}`;
  const custom = lacking.filter((id) => !builtInMonitor(id));
  if (custom.length > 0) {
    return `${named(custom)} of its own, which the log lacks. Record a log with run, under a policy that has it`;
  }
  if (log.reading.header) {
    return `${named(lacking)}, which the log lacks. Record it with run --monitor ${lacking.join(",")}`;
  }
  const counted = lacking.filter(isCounted);
  if (counted.length === 0) {
    return `a miss curve, for ${named(lacking)}, and a real machine's counters give none. Give measured curves with --curves`;
  }
  const places = log.preview.flatMap((interval) => interval.places);
  const counters = counted
    .flatMap((id) => COUNTERS_OF[id] ?? [])
    .filter((counter) => places.every((place) => place.counters[counter] === undefined));
  return `${named(counted)}, and the log lacks ${describeCounters(log, counters)}`;
}

export function describeCounters(
  { format }: Log,
  counters: readonly (Counter | "seconds")[],
): string {
  const flags = ASKED_BY[format.id.split("-")[0]] ?? {};
  return counters
    .map((counter) => {
      if (counter === "seconds") return "duration_s";
      return COUNTERS[counter].column + (flags[counter] ? ` (perf stat ${flags[counter]})` : "");
    })
    .join(" and ");
}

/** Some monitors watch only the levels that the logged policy could resize. */
export function unwatchedLevel(
  { cores }: Sample,
  monitors: readonly string[],
  levels: readonly Level[],
): string | undefined {
  for (const id of ["way-counters", "locality-d"] as const) {
    const needed = monitors.includes(id) ? levels : [];
    const lacking = needed.find(
      (level) =>
        (level !== "llc" || id === "locality-d") &&
        cores.some((core) => core[level] && core[id] && !(level in core[id])),
    );
    if (lacking) {
      return `the monitor ${id} at the ${lacking.toUpperCase()}, and the log has it only at other levels. Record it with run --monitor ${id}, under ${lacking === "l1i" ? "a policy that resizes that level" : "lru"}`;
    }
  }
  return undefined;
}
