import { idsOf } from "../../../../controllers/definition/ids.js";
import { quote } from "../../../base/errors.js";
import { toDigits } from "../../../base/settings/quantities.js";
import type { Line } from "../../../base/text/lines.js";
import { type Header, possibleHeaders, type Row, Table } from "../../../base/text/table.js";
import {
  CHIP_COUNTERS,
  COUNTER_NAMES,
  COUNTERS,
  type Counter,
  type Counters,
} from "../parsing/counters.js";
import { cpusNamed } from "../parsing/cpus.js";
import { isGap } from "../parsing/cross-checks.js";
import type { LogFormat, LogParser, Reading } from "../parsing/format.js";
import { EVERYWHERE, type Interval, type Place } from "../parsing/interval.js";

/** Any of these says which interval a row is of. */
const KEYS = ["epoch", "time_s", "duration_s"];

/** What `export` writes besides the counters. */
const OTHERS =
  /^(|core|name|warmup|state|llc_(mask|mpki|lines|sets)|machine_power_w|core_mhz|bandwidth_percent|prefetch_(degree|distance)|program|idle_cycles|umon_(misses|hits_\d+))$/;

interface Open extends Interval {
  readonly key: string;
  readonly time: number | undefined;
  readonly cores: Set<string>;
  readonly places: Place[];
}

class PlainCsvParser implements LogParser {
  private readonly table: Table;
  private readonly counters: readonly Counter[];
  private readonly hitColumns: string[] = [];
  private open: Open | undefined;
  private flushed: Open | undefined;
  private placesBefore = 0;

  constructor(
    private readonly reading: Reading,
    header: Header,
  ) {
    this.table = new Table(reading.label, header, reading.head);
    const { names } = header;
    this.counters = COUNTER_NAMES.filter((counter) => names.includes(COUNTERS[counter].column));
    for (let at = 1; names.includes(`umon_hits_${at}`); at++)
      this.hitColumns.push(`umon_hits_${at}`);
    const used = [...KEYS, ...this.counters.map((counter) => COUNTERS[counter].column)];
    const unused = names.filter((name) => !used.includes(name) && !OTHERS.test(name));
    reading.noteUnread(unused);
  }

  take(line: Line): void {
    const row = this.table.take(line);
    if (!row) return;
    const key = [row.number("epoch", true), row.number("time_s")].join();
    const core = row.name("core") || row.name("name");
    const { open } = this;
    const goesOn = open?.key === key && !open.cores.has(core) && open !== this.flushed;
    const interval = goesOn ? open : this.begin(row, key);
    const counters: Counters = {};
    for (const counter of this.counters) {
      const { column: name, kind } = COUNTERS[counter];
      const where = { line: row.line, name, seconds: interval.seconds };
      const value = this.reading.possible(row.number(name, kind === "count"), counter, where);
      if (counter in CHIP_COUNTERS) interval.whole[counter] ??= value;
      else if (value !== undefined) counters[counter] = value;
    }
    const column = (event: string): string => event.replace(/[ -]/g, "_");
    const mapped = this.reading.mapping.countersIn({
      has: (event) => this.table.columns.has(column(event)),
      get: (event, counter) => row.number(column(event), COUNTERS[counter].kind === "count"),
    });
    for (const counter of idsOf(mapped))
      (counter in CHIP_COUNTERS ? interval.whole : counters)[counter] = mapped[counter];
    const name = row.name("name") || core || EVERYWHERE;
    const place = { name, counters, cpus: cpusNamed(name)?.length, ...this.settingOf(row) };
    if (!goesOn) this.flush();
    this.open = interval;
    interval.cores.add(core);
    if (core || Object.keys(counters).length > 0) interval.places.push(place);
    this.reading.doubtEnd(line);
  }

  pause(): void {
    if (this.open?.places.length === this.placesBefore) this.flush();
  }

  end(): void {
    const { reading, open, placesBefore } = this;
    reading.endTable(this.table);
    if (open && open.places.length < placesBefore) {
      reading.cut ??= `its last interval has ${open.places.length} of ${placesBefore} cores`;
    }
    this.flush();
  }

  private begin(row: Row, key: string): Open {
    const [time, before] = [row.number("time_s"), this.open?.time];
    if (time !== undefined && before !== undefined && time < before) {
      this.reading.fail(
        row.line,
        `time_s goes back from ${before} to ${time}. Sort the rows by time`,
      );
    }
    const [epoch, earlier] = [key, this.open?.key ?? ""].map((text) => Number.parseFloat(text));
    if (epoch < earlier) {
      this.reading.fail(
        row.line,
        `epoch goes back from ${earlier} to ${epoch}. Sort the rows by it`,
      );
    }
    // A first time that is large is a date, and not a length.
    const start = before ?? (time !== undefined && time < 1e6 ? 0 : time);
    const between = time && start !== undefined ? toDigits(time - start, 9) : 0;
    const seconds = row.number("duration_s") ?? (between || undefined);
    if (seconds !== undefined && seconds < 0)
      this.reading.fail(row.line, `the interval lasts ${seconds} s`);
    const usual = this.open?.seconds;
    // A table that gives its lengths may have any, but the next must start where one ends.
    if (
      usual &&
      before !== undefined &&
      seconds &&
      isGap(between, Math.max(usual, row.number("duration_s") ?? 0))
    ) {
      if (seconds < between) this.reading.warnOfSecondRun(row.line, between - seconds);
      else this.reading.warnOfLongInterval(row.line, between, usual);
    }
    return {
      line: row.line,
      key,
      time,
      seconds,
      cores: new Set(),
      places: [],
      whole: {},
      events: [],
    };
  }

  private settingOf(row: Row): Pick<Place, "mask" | "bandwidth" | "umon"> {
    const bandwidth = row.number("bandwidth_percent");
    if (bandwidth !== undefined && !(bandwidth >= 1 && bandwidth <= 100))
      this.reading.fail(row.line, `bandwidth_percent is ${bandwidth}, but must be from 1 to 100`);
    const mask =
      row
        .text("llc_mask")
        .toLowerCase()
        .replace(/^(0x)?(?=.)/, "0x") || undefined;
    if (mask && !/^0x[\da-f]+$/.test(mask)) {
      this.reading.fail(
        row.line,
        `llc_mask is ${quote(row.text("llc_mask"))}, which is not hexadecimal`,
      );
    }
    const counts = [...this.hitColumns, "umon_misses"].flatMap(
      (name) =>
        this.reading.possible(row.number(name, true), "llcMisses", { line: row.line, name }) ?? [],
    );
    const isWhole = counts.length > Math.max(1, this.hitColumns.length);
    return {
      mask,
      bandwidth,
      umon: isWhole ? { hits: counts.slice(0, -1), misses: counts[counts.length - 1] } : undefined,
    };
  }

  private flush(): void {
    if (!this.open || this.open === this.flushed) return;
    this.flushed = this.open;
    this.placesBefore = this.open.places.length;
    this.reading.add(this.open);
  }
}

export const plainCsv: LogFormat = {
  id: "csv",
  summary: "A table with a row for each interval and core, as export writes it",
  parser(reading) {
    const header = possibleHeaders(reading.head)
      .map((each) => ({ ...each, names: each.names.map((name) => name.replace(/[ -]/g, "_")) }))
      .find(
        ({ names }) =>
          names.some((name) => KEYS.includes(name)) &&
          (reading.mapping.parts.size > 0 ||
            COUNTER_NAMES.some((counter) => names.includes(COUNTERS[counter].column))),
      );
    return header && new PlainCsvParser(reading, header);
  },
};
