import { quote } from "../../../base/errors.js";
import { KIB, MIB } from "../../../base/settings/quantities.js";
import { cellsOf } from "../../../base/text/cells.js";
import type { Line } from "../../../base/text/lines.js";
import { type Header, possibleHeaders, type Row, Table } from "../../../base/text/table.js";
import { COUNTERS, type Counter, type Counters, sumWhole } from "../parsing/counters.js";
import { isGap } from "../parsing/cross-checks.js";
import type { LogFormat, LogParser, Reading } from "../parsing/format.js";
import { EVERYWHERE, type Event, numbered } from "../parsing/interval.js";
import { elapsed, timeOfDay } from "./time-of-day.js";

const MILLION = 1e6;

/** Groups that can stand for cores, finest first. */
const PLACES = [/^core\s*\d+\s*(\(.*\))?$/, /^socket\s*\d+$/, /^system$/];

/** PCM's columns for the whole system that `inspect` lists, and our counter for each. */
const EVENTS: readonly [string, Counter][] = [
  ["INST", "instructions"],
  ["ACYC", "cycles"],
  ["L3MISS", "llcMisses"],
  ["L2MISS", "l2Misses"],
];

/** What its columns are multiplied by. Its other counts are millions. */
const UNITS: Readonly<Record<string, number>> = {
  l3occ: KIB,
  lmb: MIB,
  rmb: MIB,
  read: 1e9,
  write: 1e9,
};

const READ =
  /^(|date|time|time\(ticks\)|inst|acyc|ipc|exec|freq|l[23]miss|l3hit|l3occ|[lr]mb|read|write|skt\d+|(proc|dram) energy.*)$/;

/** A metric's name repeats in each group, so a column is `group: metric`. */
class PcmParser implements LogParser {
  private readonly table: Table;
  private readonly places: readonly string[];
  private before: { row: Row; time: number } | undefined;
  /** A row is stamped at its end, so the first of a run waits to take its length from the second. */
  private first: Row | undefined;
  private seconds: number | undefined;
  private startsRun = true;

  constructor(
    private readonly reading: Reading,
    private readonly header: Header,
    groups: readonly string[],
  ) {
    const earlier = new Map<string, number>();
    const names = header.names.map((name, i) => name && numbered(`${groups[i]}: ${name}`, earlier));
    this.table = new Table(reading.label, { ...header, names }, reading.head);
    const counted = groups
      .filter((_, i) => header.names[i] === "ipc")
      .sort((a, b) => Number(/\d+/.exec(a)) - Number(/\d+/.exec(b)));
    this.places =
      PLACES.map((kind) => counted.filter((group) => kind.test(group))).find(
        ({ length }) => length,
      ) ?? [];
    reading.noteUnread([...new Set(header.names)].filter((name) => !READ.test(name)));
    reading.notes.add(
      "PCM rounds its counts to a few digits. LLC accesses are worked out from its hit ratio.",
    );
  }

  take(line: Line): void {
    const { reading, header } = this;
    if (line.number <= header.line || /^\s*(#|$)/.test(line.text)) return;
    const row = this.isRow(line) ? this.table.take(line) : undefined;
    if (!row) return;
    // PCM ends each row with a separator, and ends the line only when it starts the next.
    const { names } = header;
    if (names.at(-1) || row.cells.length < names.length) reading.doubtEnd(line);
    const stamp = row.cells[names.indexOf("time")];
    const time = timeOfDay(stamp) ?? reading.fail(row.line, `${quote(stamp)} is not a time`);
    const { before } = this;
    const between = before ? elapsed(before.time, time) : 0;
    if (this.startsRun || (before && this.isAfterGap(row, before.row, between))) {
      this.addFirst();
      if (before) reading.warnOfSecondRun(row.line, between);
      this.first = row;
    } else {
      this.seconds = between || undefined;
      this.addFirst();
      this.add(row, this.seconds);
    }
    [this.before, this.startsRun] = [{ row, time }, false];
  }

  end(): void {
    this.reading.endTable(this.table);
    this.addFirst();
  }

  /** A run that was appended has the two header rows again, and may have PCM's messages before them. */
  private isRow(line: Line): boolean {
    const { delimiter, names } = this.header;
    const cells = cellsOf(line.text.toLowerCase(), delimiter) ?? [];
    const isProse = !/^\s*"?\d/.test(line.text) && cells.length < names.length / 2;
    if (cells[0] === "date") this.startAgain(cells, line);
    else if (isProse) this.reading.passOver(line, "PCM");
    return !isProse && !["system", "date"].includes(cells[0]);
  }

  private startAgain(names: readonly string[], line: Line): void {
    if (names.filter(Boolean).join() !== this.header.names.filter(Boolean).join()) {
      this.reading.fail(
        line.number,
        "a second run starts here with other columns. Give it a file of its own",
      );
    }
    this.startsRun = true;
  }

  /** Where PCM itself was held up, its ticks have grown with the time, and the row is that long. */
  private isAfterGap(row: Row, before: Row, between: number): boolean {
    const { seconds } = this;
    if (!seconds || !isGap(between, seconds)) return false;
    const [ticks = 0, earlier = 0] = [row, before].map((each) =>
      each.number("system: time(ticks)"),
    );
    if (ticks <= 2 * earlier) return true;
    this.reading.warnOfLongInterval(row.line, between, seconds);
    return false;
  }

  private addFirst(): void {
    if (this.first) this.add(this.first, this.seconds);
    this.first = undefined;
  }

  private add(row: Row, seconds: number | undefined): void {
    const scaled = (column: string, unit: number, like: Counter): number | undefined => {
      const value = row.number(column);
      // PCM writes this for a core that had no cycles.
      if (value === -1 && like === "ipc") return undefined;
      const amount = value && (unit === 1 ? value : Math.round(value * unit));
      return this.reading.possible(amount, like, { line: row.line, name: column, seconds });
    };
    const energy = (name: string): number | undefined => {
      const sockets = [...this.table.columns.keys()].filter((key) => key.startsWith(`${name}: `));
      return this.reading.energy(
        scaled(`system: ${name}`, 1, "joules") ??
          sumWhole(sockets.map((column) => scaled(column, 1, "joules"))),
      );
    };
    const countersOf = (group: string): Counters => {
      const own = (metric: string, unit: number, like: Counter): number | undefined =>
        scaled(`${group}: ${metric}`, unit, like);
      const has = (metric: string): boolean => this.table.columns.has(`${group}: ${metric}`);
      const traffic = (metrics: readonly string[]): number | undefined =>
        sumWhole(metrics.filter(has).map((metric) => own(metric, UNITS[metric], "memoryBytes")));
      const get = (metric: string, like: Counter): number | undefined =>
        own(metric, UNITS[metric] ?? (COUNTERS[like].kind === "count" ? MILLION : 1), like);
      // Old versions give a core only ratios to the time-stamp counter.
      const ticks = group.startsWith("core") ? row.number("system: time(ticks)") : undefined;
      const perTick = (metric: string): number | undefined =>
        ticks && own(metric, ticks * MILLION, "cycles");
      const [llcMisses, hitRatio] = [
        own("l3miss", MILLION, "llcMisses"),
        row.number(`${group}: l3hit`),
      ];
      const isTold =
        llcMisses !== undefined && hitRatio !== undefined && hitRatio >= 0 && hitRatio < 1;
      return {
        instructions: own("inst", MILLION, "instructions") ?? perTick("exec"),
        cycles: own("acyc", MILLION, "cycles") ?? perTick("freq"),
        ipc: own("ipc", 1, "ipc"),
        l2Misses: own("l2miss", MILLION, "l2Misses"),
        llcMisses,
        llcAccesses: isTold ? Math.round(llcMisses / (1 - hitRatio)) : undefined,
        occupancyBytes: own("l3occ", KIB, "occupancyBytes"),
        memoryBytes: traffic(["read", "write"]) ?? traffic(["lmb", "rmb"]),
        ...this.reading.mapping.countersIn({ has, get }),
      };
    };
    const system = countersOf("system");
    const places = this.places.map((group) =>
      group === "system"
        ? { name: EVERYWHERE, counters: system }
        : {
            name: group.replace(/\s|\(.*/g, ""),
            cpus: group.startsWith("core") ? 1 : undefined,
            counters: countersOf(group),
          },
    );
    const [joules, memoryJoules] = ["proc", "dram"].map((part) =>
      energy(`${part} energy (joules)`),
    );
    const whole = { joules: joules ?? memoryJoules, memoryJoules, ...system };
    const events = EVENTS.filter(([name]) =>
      this.table.columns.has(`system: ${name.toLowerCase()}`),
    ).map(([name, counter]): Event => ({ name, value: system[counter] }));
    this.reading.add({ line: row.line, seconds, places, whole, events });
  }
}

export const pcm: LogFormat = {
  id: "pcm",
  summary: "The output of Intel's pcm -csv",
  parser(reading: Reading) {
    const header = possibleHeaders(reading.head).find(({ names }) =>
      ["date", "time", "exec", "ipc"].every((name) => names.includes(name)),
    );
    if (!header) return undefined;
    const above = reading.head
      .slice(0, header.line - 1)
      .map(({ text }) => cellsOf(text.toLowerCase(), header.delimiter) ?? [])
      .findLast((cells) => cells.some(Boolean));
    if (!above || !/^(system|socket|core)/.test(above.find(Boolean) ?? "")) {
      reading.fail(
        header.line,
        "PCM's row of groups, such as System and Socket 0, is missing above this one",
      );
    }
    // Old versions name each group once.
    const groups = header.names.map((_, i) => above.slice(0, i + 1).findLast(Boolean) ?? "system");
    return new PcmParser(reading, header, groups);
  },
};
