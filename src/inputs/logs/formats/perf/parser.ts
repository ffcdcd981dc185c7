import { grouped } from "../../../../base/settings/quantities.js";
import type { Line } from "../../../../base/text/lines.js";
import { type DecimalMark, decimalMarkOf, parseNumber } from "../../../../base/text/numbers.js";
import { CHIP_COUNTERS, type Counter, type Counters, sumKnown } from "../../parsing/counters.js";
import type { LogParser, Reading } from "../../parsing/format.js";
import { EVERYWHERE, type Event, numbered, type Place } from "../../parsing/interval.js";
import { sourcesAmong } from "./events.js";
import type { Layout, PerfRecord } from "./records.js";

/** Only perf's own lines start like this, so one that cannot be read is damaged. */
const STAMPED = /^\s*(?:"?\d+\.\d{9}(?!\d)|\{\s*"interval")/;

/** A record behind a message of the program's that did not end its line. */
const STAMP_WITHIN = /\s\d+\.\d{9}[\s,;|]|\{\s*"interval"/;

const SILENT = /^[\s,;|"]*(?:#|$)/;

/** What --summary adds, which counts everything again. */
const SUMMARY = /^\s*(?:summary\b|Performance counter stats)/i;

/** The counts of one CPU, core or socket in one interval. */
interface Counts {
  readonly values: Map<string, number | undefined>;
  readonly copies: Map<string, number>;
  readonly supported: string[];
}

/** Gathers records into intervals. Any line that is not perf's is the measured program's. */
export class PerfParser implements LogParser {
  private readonly decimalMark: DecimalMark | undefined;
  private readonly known = new Set<string>();
  private sources: { key: string; list: [Counter, string[]][] } | undefined;
  private places = new Map<string, Counts>();
  /** Where and when the interval starts whose records are being gathered. */
  private present = { line: 0, time: Number.NaN, seconds: 0, records: 0 };
  private recordsBefore = 0;
  private half: Line | undefined;
  private isInSummary = false;
  private foreign = { lines: 0, first: 0 };

  constructor(
    private readonly reading: Reading,
    private readonly layout: Layout,
    head: readonly PerfRecord[],
  ) {
    this.decimalMark = decimalMarkOf(head.map(({ count }) => count));
  }

  take(next: Line): void {
    if (SILENT.test(next.text) && !(this.half && /\S/.test(next.text))) return;
    const line = this.half ? joined(this.half, next) : next;
    const record =
      this.layout(line.text) ?? this.layout(line.text.slice(line.text.search(STAMP_WITHIN)));
    const isStamped = !this.isInSummary && STAMPED.test(line.text);
    const isBroken = this.half ? typeof record !== "object" : isStamped && !record;
    this.half = record === "half" && isStamped ? line : undefined;
    if (isBroken) this.reading.failToRead(line, "it is not a record of perf stat -I");
    if (typeof record === "object") this.add(record, line);
    else if (!record || (record === "half" && !isStamped)) this.passOver(line);
  }

  end(): void {
    const { reading, present, half, foreign } = this;
    if (half) reading.cut ??= `it ends within the record of line ${half.number}`;
    // Threads come and go, and all other places report in every interval.
    const hasThreads = [...this.places.keys()].some((name) => /-\d+$/.test(name));
    if (present.records < this.recordsBefore && !hasThreads) {
      reading.cut ??= `its last interval has ${present.records} of ${this.recordsBefore} counts`;
    }
    this.flush();
    if (foreign.lines === 0) return;
    const count =
      foreign.lines === 1
        ? "this line, which is"
        : `${grouped(foreign.lines)} lines from here on that are`;
    reading.warn(foreign.first, `passed over ${count} not perf's`);
  }

  private passOver(line: Line): void {
    this.isInSummary ||= SUMMARY.test(line.text);
    const isTitle = this.present.records === 0;
    if (this.isInSummary || isTitle) return;
    if (!line.isEnded) this.reading.failToRead(line, "it is only a part of a line");
    if (this.foreign.lines++ === 0) this.foreign.first = line.number;
  }

  private add({ time: stamp, place, count, unit, event }: PerfRecord, line: Line): void {
    const { reading, known } = this;
    // A name that is cut would be another event's.
    if (!line.isEnded && this.recordsBefore > 0 && !known.has(event)) {
      reading.failToRead(line, "it is only a part of a record");
    }
    const isUnknown = count.startsWith("<");
    const isEnergy = /^joules$/i.test(unit);
    const value = isUnknown ? undefined : parseNumber(count, this.decimalMark, !isEnergy);
    if (value === undefined && !isUnknown) reading.failToRead(line, `${count} is not a number`);
    const time = Number(stamp.replace(",", "."));
    if (time !== this.present.time) this.begin(time, line);
    this.isInSummary = false;
    this.present.records++;
    known.add(event);

    const counts: Counts = this.places.get(place) ?? {
      values: new Map(),
      copies: new Map(),
      supported: [],
    };
    this.places.set(place, counts);
    const name = numbered(event, counts.copies);
    if (name !== event) reading.notes.add(`${event} is listed twice, and the first is used.`);
    const where = { line: line.number, name: event, seconds: this.present.seconds };
    counts.values.set(name, reading.possible(value, isEnergy ? "joules" : "cycles", where));
    if (name === event && !/supported/i.test(count)) counts.supported.push(event);
  }

  private begin(time: number, line: Line): void {
    const { time: before, records } = this.present;
    this.flush();
    this.recordsBefore = records;
    if (time < before) {
      this.reading.warn(
        line.number,
        `the time goes back from ${before} s to ${time} s. It is taken as a second run that follows the first`,
      );
    }
    // Nanoseconds are exact, where a difference of two doubles is not.
    const seconds = time > before ? Math.round((time - before) * 1e9) / 1e9 : time;
    this.present = { line: line.number, time, seconds, records: 0 };
  }

  private flush(): void {
    const { line, seconds, records } = this.present;
    if (records === 0) return;
    const whole: Counters = {};
    const places: Place[] = [];
    const events: Event[] = [];
    for (const [name, { values, supported }] of this.places) {
      const counters: Counters = {};
      for (const [counter, parts] of this.sourcesOf(supported)) {
        const total = sumKnown(parts.map((event) => values.get(event)));
        if (counter in CHIP_COUNTERS) whole[counter] = sumKnown([whole[counter], total]);
        else counters[counter] = total;
      }
      if (Object.keys(counters).length > 0) places.push({ name: name || EVERYWHERE, counters });
      for (const [event, value] of values) events.push({ name: event, value });
    }
    this.reading.intervals.push({ line, seconds, places, whole, events });
    this.places = new Map();
  }

  /** An interval that is cut short must not fall back on other events than the whole ones use. */
  private sourcesOf(events: readonly string[]): [Counter, string[]][] {
    const key = `${events.join("\n")}\n`;
    const { sources, reading } = this;
    if (sources?.key.startsWith(key)) {
      return sources.list.filter(([, parts]) => parts.every((event) => events.includes(event)));
    }
    const list = sourcesAmong(events);
    for (const [counter, parts] of list) reading.sources[counter] ??= parts.join(" + ");
    this.sources = { key, list };
    return list;
  }
}

/** perf 4.1 puts a line end after the unit of an energy. */
function joined(first: Line, second: Line): Line {
  return { ...second, number: first.number, text: first.text + second.text };
}
