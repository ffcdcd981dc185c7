import { quote } from "../../../base/errors.js";
import { KIB } from "../../../base/settings/quantities.js";
import { cellsOf } from "../../../base/text/cells.js";
import type { Line } from "../../../base/text/lines.js";
import { type Header, possibleHeaders, type Row, Table } from "../../../base/text/table.js";
import { type Counter, type Counters, sumKnown } from "../parsing/counters.js";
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

/** A metric's name repeats in each group, so a column is `group: metric`. */
class PcmParser implements LogParser {
  private readonly table: Table;
  private readonly places: readonly string[];
  private before: { row: Row; time: number } | undefined;
  private intervals = 0;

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
    reading.notes.add(
      "PCM rounds its counts to a few digits. LLC accesses are worked out from its hit ratio.",
    );
  }

  take(line: Line): void {
    // A run that was appended has the two header rows again.
    if (/^"?(system|date)\b/i.test(line.text)) return;
    const row = this.table.take(line);
    if (!row) return;
    // PCM ends each row with a separator, and ends the line only when it starts the next.
    const { names } = this.header;
    if (names.at(-1) || row.cells.length < names.length) this.reading.doubtEnd(line);
    const stamp = row.cells[names.indexOf("time")];
    const time = timeOfDay(stamp) ?? this.reading.fail(row.line, `${quote(stamp)} is not a time`);
    const { before } = this;
    const seconds = before && (elapsed(before.time, time) || undefined);
    // A row is stamped at its end, so the first takes its length from the second.
    if (before && this.intervals === 0) this.add(before.row, seconds);
    if (before) this.add(row, seconds);
    this.before = { row, time };
  }

  end(): void {
    this.reading.endTable(this.table);
    if (this.before && this.intervals === 0) this.add(this.before.row, undefined);
  }

  private add(row: Row, seconds: number | undefined): void {
    const scaled = (column: string, unit: number, like: Counter): number | undefined => {
      const value = row.number(column);
      const amount = value && (unit === 1 ? value : Math.round(value * unit));
      return this.reading.possible(amount, like, { line: row.line, name: column, seconds });
    };
    const energy = (name: string): number | undefined => {
      const sockets = [...this.table.columns.keys()].filter((key) => key.startsWith(`${name}: `));
      return (
        scaled(`system: ${name}`, 1, "joules") ??
        sumKnown(sockets.map((column) => scaled(column, 1, "joules")))
      );
    };
    const countersOf = (group: string): Counters => {
      const own = (metric: string, unit: number, like: Counter): number | undefined =>
        scaled(`${group}: ${metric}`, unit, like);
      // Old versions give a core only ratios to the time-stamp counter.
      const ticks = group.startsWith("core") ? row.number("system: time(ticks)") : undefined;
      const perTick = (metric: string): number | undefined =>
        ticks && own(metric, ticks * MILLION, "cycles");
      const [llcMisses, hitRatio] = [
        own("l3miss", MILLION, "llcMisses"),
        row.number(`${group}: l3hit`),
      ];
      const isTold = llcMisses && hitRatio !== undefined && hitRatio >= 0 && hitRatio < 1;
      return {
        instructions: own("inst", MILLION, "instructions") ?? perTick("exec"),
        cycles: own("acyc", MILLION, "cycles") ?? perTick("freq"),
        ipc: own("ipc", 1, "ipc"),
        l2Misses: own("l2miss", MILLION, "l2Misses"),
        llcMisses,
        llcAccesses: isTold ? Math.round(llcMisses / (1 - hitRatio)) : undefined,
        occupancyBytes: own("l3occ", KIB, "occupancyBytes"),
        memoryBytes: sumKnown(["read", "write"].map((metric) => own(metric, 1e9, "memoryBytes"))),
      };
    };
    const system = countersOf("system");
    const places = this.places.map((group) =>
      group === "system"
        ? { name: EVERYWHERE, counters: system }
        : { name: group.replace(/\s|\(.*/g, ""), counters: countersOf(group) },
    );
    const [joules, memoryJoules] = ["proc", "dram"].map((part) =>
      energy(`${part} energy (joules)`),
    );
    const whole = { ...system, joules: joules ?? memoryJoules, memoryJoules };
    const events = EVENTS.filter(([name]) =>
      this.table.columns.has(`system: ${name.toLowerCase()}`),
    ).map(([name, counter]): Event => ({ name, value: system[counter] }));
    this.intervals++;
    this.reading.intervals.push({ line: row.line, seconds, places, whole, events });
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
