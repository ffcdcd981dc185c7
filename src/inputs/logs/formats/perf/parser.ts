import type { Line } from "../../../../base/text/lines.js";
import { type DecimalMark, decimalMarkOf, parseNumber } from "../../../../base/text/numbers.js";
import type { LogParser, Reading } from "../../parsing/format.js";
import { PerfIntervals } from "./intervals.js";
import type { Layout, PerfRecord } from "./records.js";

/** Only perf's own lines start like this, so one that cannot be read is damaged. */
const STAMPED = /^\s*(?:"?\d+\.\d{9}(?!\d)|\{\s*"interval")/;

/** A record behind a message of the program's that did not end its line. */
const STAMP_WITHIN = /\s\d+\.\d{9}[\s,;|]|\{\s*"interval"/;

const SILENT = /^[\s,;|"]*(?:#|$)/;

/** What --summary adds, which counts everything again. */
const SUMMARY = /^\s*(?:summary\b|Performance counter stats)/i;

/** Reads lines as records. Any line that is not perf's is the measured program's. */
export class PerfParser implements LogParser {
  private readonly decimalMark: DecimalMark | undefined;
  private readonly intervals: PerfIntervals;
  private half: Line | undefined;
  private isInSummary = false;

  constructor(
    private readonly reading: Reading,
    private readonly layout: Layout,
    head: readonly PerfRecord[],
  ) {
    this.decimalMark = decimalMarkOf(head.map(({ count }) => count));
    this.intervals = new PerfIntervals(reading);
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

  pause(): void {
    this.intervals.pause();
  }

  end(): void {
    if (this.half) this.reading.cut ??= `it ends within the record of line ${this.half.number}`;
    this.intervals.end();
  }

  private passOver(line: Line): void {
    this.isInSummary ||= SUMMARY.test(line.text);
    const isTitle = this.intervals.known.size === 0;
    if (!this.isInSummary && !isTitle) this.reading.passOver(line, "perf");
  }

  private add(record: PerfRecord, line: Line): void {
    const { reading, intervals } = this;
    const { place, count, unit, event, cpus, running = 100, nanoseconds } = record;
    // A name that is cut would be another event's.
    if (!line.isEnded && intervals.isPastFirst && !intervals.known.has(event)) {
      reading.failToRead(line, "it is only a part of a record");
    }
    const isUnknown = count.startsWith("<");
    const isEnergy = /^joules$/i.test(unit);
    const isClock = /^(task|cpu)-clock/i.test(event);
    const value = isUnknown
      ? undefined
      : parseNumber(count, this.decimalMark, !isEnergy && !isClock);
    if (value === undefined && !isUnknown) reading.failToRead(line, `${count} is not a number`);
    this.isInSummary = false;
    const time = Number(record.time.replace(",", "."));
    const clocked = isClock && /^msec$/i.test(unit) ? value && value / 1e3 : undefined;
    const enabled = nanoseconds && running ? nanoseconds / 1e7 / running : clocked;
    const isSupported = !/supported/i.test(count);
    const share = { running: isUnknown ? 0 : running, enabled: isEnergy ? undefined : enabled };
    intervals.add(
      { time, place, event, value, isSupported, isEnergy, cpus, ...share },
      line.number,
    );
  }
}

/** perf 4.1 puts a line end after the unit of an energy. */
function joined(first: Line, second: Line): Line {
  return { ...second, number: first.number, text: first.text + second.text };
}
