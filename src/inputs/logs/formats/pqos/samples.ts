import { quote } from "../../../../base/errors.js";
import { KIB, MIB } from "../../../../base/settings/quantities.js";
import { type Counters, sumWhole } from "../../parsing/counters.js";
import { cpusInList } from "../../parsing/cpus.js";
import type { Reading } from "../../parsing/format.js";
import { type Event, numbered, type Place } from "../../parsing/interval.js";
import { elapsed, timeOfDay } from "../time-of-day.js";
import { isMetric, LABELS, METRICS, type Metric } from "./metrics.js";
import { gapsIn, periodOf } from "./period.js";

/** One group in one sample, in any of the three forms. */
export interface PqosRow {
  readonly line: number;
  readonly time: string;
  /** In lower case. */
  readonly columns: readonly string[];
  text(column: string): string;
  number(column: string, isWhole: boolean): number | undefined;
}

interface Group {
  readonly name: string;
  readonly cpus: number | undefined;
  /** A blank is absent. An impossible value is there, and undefined. */
  readonly values: Map<string, number | undefined>;
  readonly mapped: Counters;
}

interface Sample {
  readonly line: number;
  readonly time: number;
  readonly labels: Map<string, number>;
  readonly groups: Group[];
}

/** Samples that are held back to find the period, which pqos does not record. */
const TIMED = 32;

const IN_PER_CENT =
  "Its occupancy is in per cent of an LLC whose size it does not give, so it is the event LLC[%] and not a counter. Record without -P for bytes.";

/** Gathers rows into intervals. */
export class PqosSamples {
  private waiting: Sample[] = [];
  /** The first times of the present run, which give its period. */
  private times: number[] = [];
  private before: Sample | undefined;
  private readonly periods = new Set<number>();
  private readonly metrics = new Set<Metric>();
  private columns = "";

  constructor(private readonly reading: Reading) {}

  /** `starts` says whether a sample does; by default, when the time changes or a label repeats. */
  add(row: PqosRow, starts?: boolean): void {
    const { reading } = this;
    const { line, columns } = row;
    const time = timeOfDay(row.time) ?? reading.fail(line, `${quote(row.time)} is not a time`);
    const kind = LABELS.find((name) => columns.includes(name)) ?? "";
    const label = row.text(kind);
    const values = new Map<string, number | undefined>();
    for (const metric of METRICS) {
      const { name, pattern, like, isLevel } = metric;
      const column = columns.find((each) => pattern.test(each));
      if (column !== undefined) this.metrics.add(metric);
      const value = column === undefined ? undefined : row.number(column, !isLevel);
      if (value !== undefined) values.set(name, reading.possible(value, like, { line, name }));
    }
    this.noteColumns(columns);
    let sample = this.waiting.at(-1);
    if (!sample || (starts ?? (sample.time !== time || sample.labels.has(label)))) {
      if (this.times.length + this.waiting.length >= TIMED && !this.endsNearGap()) this.flush();
      sample = { line, time, labels: new Map(), groups: [] };
      this.waiting.push(sample);
    }
    const cpus = kind.startsWith("core") ? cpusInList(label)?.length : undefined;
    const mapped = reading.mapping.countersIn({
      has: (name) => columns.includes(name),
      get: (name) => row.number(name, false),
    });
    sample.groups.push({ name: numbered(label, sample.labels), cpus, values, mapped });
  }

  /** Two changes of the second give a first idea of the period. */
  pause(): void {
    const seconds = new Set([...this.times, ...this.waiting.map(({ time }) => time)]);
    if (seconds.size > 2 && !this.lastIsPart() && !this.endsNearGap()) this.flush();
  }

  end(): void {
    this.reading.cut ??= this.lastIsPart();
    this.flush();
    if (this.periods.size === 0) return;
    const periods = [...this.periods].map((seconds) => `${seconds} s`).join(", then ");
    this.reading.notes.add(
      `pqos does not record its period. From the times, it is taken as ${periods}.`,
    );
  }

  private noteColumns(columns: readonly string[]): void {
    if (String(columns) === this.columns) return;
    this.columns = String(columns);
    const known = ["", "time", ...LABELS];
    this.reading.noteUnread(columns.filter((name) => !known.includes(name) && !isMetric(name)));
    if ([...this.metrics].some(({ name }) => name === "LLC[%]"))
      this.reading.notes.add(IN_PER_CENT);
  }

  private lastIsPart(): string | undefined {
    const [before = this.before, last] = [this.waiting.at(-2), this.waiting.at(-1)];
    return before && last && last.groups.length < before.groups.length
      ? `its last sample has ${last.groups.length} of ${before.groups.length} groups`
      : undefined;
  }

  /** The places in `waiting` at which a run starts that was appended. */
  private gaps(): number[] {
    const { times, before, waiting } = this;
    // Only the first times of a run are kept, so they are moved up to end at its latest.
    const shift = before ? before.time - times[times.length - 1] : 0;
    const all = [...times.map((time) => time + shift), ...waiting.map(({ time }) => time)];
    return gapsIn(all)
      .map((at) => at - times.length)
      .filter((at) => at >= 0);
  }

  /** A new run has its own period, which needs more samples than have come. */
  private endsNearGap(): boolean {
    const last = this.gaps().at(-1);
    return last !== undefined && this.waiting.length - last < TIMED / 4;
  }

  private flush(): void {
    const [gaps, { waiting }] = [this.gaps(), this];
    this.waiting = [];
    for (const [i, from] of [0, ...gaps].entries()) {
      const run = waiting.slice(from, gaps[i]);
      if (i > 0 && this.before) {
        this.reading.warnOfSecondRun(run[0].line, elapsed(this.before.time, run[0].time));
        this.times = [];
      }
      if (run.length > 0) this.addRun(run);
    }
  }

  private addRun(samples: readonly Sample[]): void {
    const { reading } = this;
    const first = samples[0].groups.map(({ values }) => values);
    if (this.times.length === 0 && !first.some((values) => [...values.values()].some(Boolean))) {
      reading.notes.add(
        "The first sample is all zeros, as a failed read is, and is taken as unknown.",
      );
      for (const values of first) values.clear();
    }
    this.times = [...this.times, ...samples.map(({ time }) => time)].slice(0, TIMED);
    // One sample tells no period, so it takes that of the run before.
    const earlier = this.times.length === 1 ? [...this.periods].at(-1) : undefined;
    const seconds = earlier ?? periodOf(this.times);
    this.periods.add(seconds);
    for (const { line, groups } of samples) {
      const places = groups.map(
        ({ name, cpus, values, mapped }): Place => ({
          name,
          cpus,
          counters: { ...countersOf(values, seconds), ...mapped },
        }),
      );
      const watts = sumWhole(groups.flatMap(({ values }) => partsIn(values, ["PWR[W]"])));
      const events = groups.flatMap(({ values }) =>
        [...this.metrics].map(
          ({ name, isLevel }): Event => ({ name, value: values.get(name), isLevel }),
        ),
      );
      reading.add({ line, seconds, places, whole: { joules: watts && watts * seconds }, events });
    }
    this.before = samples.at(-1);
  }
}

function partsIn(values: Group["values"], names: readonly string[]): (number | undefined)[] {
  return names.filter((name) => values.has(name)).map((name) => values.get(name));
}

function countersOf(values: Group["values"], seconds: number): Counters {
  const kilobytes = values.get("LLC[KB]");
  const rate = values.get("MBT[MB/s]") ?? sumWhole(partsIn(values, ["MBL[MB/s]", "MBR[MB/s]"]));
  return {
    ipc: values.get("IPC"),
    llcMisses: values.get("MISSES"),
    llcAccesses: values.get("REFERENCES"),
    occupancyBytes: kilobytes && Math.round(kilobytes * KIB),
    memoryBytes: rate && Math.round(rate * MIB * seconds),
  };
}
