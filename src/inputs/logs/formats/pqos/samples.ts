import { quote } from "../../../../base/errors.js";
import { KIB, MIB } from "../../../../base/settings/quantities.js";
import { type Counter, type Counters, sumKnown } from "../../parsing/counters.js";
import type { Reading } from "../../parsing/format.js";
import { type Event, numbered, type Place } from "../../parsing/interval.js";
import { elapsed, timeOfDay } from "../time-of-day.js";

interface Metric {
  readonly name: string;
  /** Its names in text, CSV and XML, in lower case. */
  readonly pattern: RegExp;
  /** What tells its impossible values. */
  readonly like: Counter;
  readonly isLevel?: boolean;
}

const METRICS: readonly Metric[] = [
  { name: "IPC", pattern: /^ipc$/, like: "ipc", isLevel: true },
  { name: "MISSES", pattern: /^(llc[ _])?misses$/, like: "llcMisses" },
  { name: "REFERENCES", pattern: /^(llc[ _])?references$/, like: "llcAccesses" },
  {
    name: "LLC[KB]",
    pattern: /^(llc\[kb\]|l3_occupancy_kb)$/,
    like: "occupancyBytes",
    isLevel: true,
  },
  {
    name: "LLC[%]",
    pattern: /^(llc\[%\]|l3_occupancy_percent)$/,
    like: "occupancyBytes",
    isLevel: true,
  },
  {
    name: "MBL[MB/s]",
    pattern: /^(mbl\[mb\/s\]|mbm_local_mb)$/,
    like: "occupancyBytes",
    isLevel: true,
  },
  {
    name: "MBR[MB/s]",
    pattern: /^(mbr\[mb\/s\]|mbm_remote_mb)$/,
    like: "occupancyBytes",
    isLevel: true,
  },
  {
    name: "MBT[MB/s]",
    pattern: /^(mbt\[mb\/s\]|mbm_total_mb)$/,
    like: "occupancyBytes",
    isLevel: true,
  },
  { name: "PWR[W]", pattern: /^(pwr\[w\]|power\[w\]|power_w)$/, like: "joules", isLevel: true },
];

/** What names a group, best first. */
export const LABELS = ["pid", "core", "core/channel", "channel", "socket"];

export function isMetric(column: string): boolean {
  return METRICS.some(({ pattern }) => pattern.test(column));
}

/** One group in one sample, in any of the three forms. */
export interface PqosRow {
  readonly line: number;
  readonly time: string;
  /** In lower case. */
  readonly columns: readonly string[];
  text(column: string): string;
  number(column: string, isWhole: boolean): number | undefined;
}

interface Sample {
  readonly line: number;
  readonly time: number;
  readonly labels: Map<string, number>;
  readonly groups: { readonly name: string; readonly values: Map<string, number | undefined> }[];
}

/** Samples that are held back to find the period, which pqos does not record. */
const TIMED = 32;

/** Gathers rows into intervals. */
export class PqosSamples {
  private waiting: Sample[] = [];
  private period: number | undefined;
  private before: Sample | undefined;

  constructor(private readonly reading: Reading) {}

  /** `starts` says whether a sample does; by default, when the time changes or a label repeats. */
  add(row: PqosRow, starts?: boolean): void {
    const { reading } = this;
    const { line, columns } = row;
    const time = timeOfDay(row.time) ?? reading.fail(line, `${quote(row.time)} is not a time`);
    const label = row.text(LABELS.find((name) => columns.includes(name)) ?? "");
    const values = new Map<string, number | undefined>();
    for (const { name, pattern, like, isLevel } of METRICS) {
      const column = columns.find((each) => pattern.test(each));
      if (column === undefined) continue;
      values.set(name, reading.possible(row.number(column, !isLevel), like, { line, name }));
    }
    let sample = this.waiting.at(-1);
    if (!sample || (starts ?? (sample.time !== time || sample.labels.has(label)))) {
      if (this.period !== undefined || this.waiting.length === TIMED) this.flush();
      sample = { line, time, labels: new Map(), groups: [] };
      this.waiting.push(sample);
    }
    sample.groups.push({ name: numbered(label, sample.labels), values });
  }

  end(): void {
    const [before = this.before, last] = [this.waiting.at(-2), this.waiting.at(-1)];
    if (before && last && last.groups.length < before.groups.length) {
      this.reading.cut ??= `its last sample has ${last.groups.length} of ${before.groups.length} groups`;
    }
    this.flush();
  }

  private flush(): void {
    const { reading, waiting } = this;
    if (waiting.length === 0) return;
    const seconds = this.period ?? periodOf(waiting.map(({ time }) => time));
    this.period = seconds;
    reading.notes.add(
      `pqos does not record its period. From the times, it is taken as ${seconds} s.`,
    );
    for (const { line, groups } of waiting) {
      const all = groups.flatMap(({ values }) => [...values.values()]);
      if (line === waiting[0].line && !this.before && !all.some(Boolean)) {
        reading.notes.add(
          "The first sample is all zeros, as a failed read is, and is taken as unknown.",
        );
        for (const { values } of groups)
          for (const name of values.keys()) values.set(name, undefined);
      }
      const places = groups.map(
        ({ name, values }): Place => ({ name, counters: countersOf(values, seconds) }),
      );
      const watts = sumKnown(groups.map(({ values }) => values.get("PWR[W]")));
      const events = groups.flatMap(({ values }) => eventsOf(values));
      reading.intervals.push({
        line,
        seconds,
        places,
        whole: { joules: watts && watts * seconds },
        events,
      });
    }
    this.before = waiting.at(-1);
    this.waiting = [];
  }
}

function eventsOf(values: ReadonlyMap<string, number | undefined>): Event[] {
  return METRICS.filter(({ name }) => values.has(name)).map(({ name, isLevel }) => ({
    name,
    value: values.get(name),
    isLevel,
  }));
}

function countersOf(values: ReadonlyMap<string, number | undefined>, seconds: number): Counters {
  const kilobytes = values.get("LLC[KB]");
  const rate =
    values.get("MBT[MB/s]") ?? sumKnown([values.get("MBL[MB/s]"), values.get("MBR[MB/s]")]);
  return {
    ipc: values.get("IPC"),
    llcMisses: values.get("MISSES"),
    llcAccesses: values.get("REFERENCES"),
    occupancyBytes: kilobytes && Math.round(kilobytes * KIB),
    memoryBytes: rate && Math.round(rate * MIB * seconds),
  };
}

/** A multiple of 100 ms, from whole seconds. It is measured between two changes of the second. */
function periodOf(times: readonly number[]): number {
  const changes = [...times.keys()].filter((i) => i > 0 && times[i] !== times[i - 1]);
  const hasRepeats = changes.length < times.length - 1;
  const [first, last] = hasRepeats
    ? [changes[0], changes[changes.length - 1]]
    : [0, times.length - 1];
  const longestRun = Math.max(changes[0] ?? times.length, times.length - (changes.at(-1) ?? 0));
  const period =
    last > first ? elapsed(times[first], times[last]) / (last - first) : 1 / longestRun;
  return Math.max(1, Math.round(10 * period)) / 10;
}
