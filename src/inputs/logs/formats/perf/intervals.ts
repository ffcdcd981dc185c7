import { idsOf } from "../../../../../controllers/definition/ids.js";
import { sum } from "../../../../../hw/contract/counts.js";
import { CHIP_COUNTERS, type Counters, sumWhole } from "../../parsing/counters.js";
import { isGap } from "../../parsing/cross-checks.js";
import type { Reading } from "../../parsing/format.js";
import { EVERYWHERE, type Event, numbered, type Place } from "../../parsing/interval.js";
import { type EventName, isKindOfCore } from "./event-names.js";
import { type Source, sourcesAmong } from "./events.js";

/** One count of `perf stat -I`, read. */
export interface Count {
  readonly time: number;
  readonly place: string;
  readonly event: string;
  readonly value: number | undefined;
  readonly isSupported: boolean;
  readonly isEnergy: boolean;
  /** The percentage of the time in which it ran, and the seconds of all its CPUs that this is of. */
  readonly running: number;
  readonly enabled?: number;
  readonly cpus?: number;
}

/** The counts of one CPU, core or socket in one interval. */
interface Counts {
  readonly byEvent: Map<string, Count>;
  readonly copies: Map<string, number>;
}

/** A first time that is larger is a date, and not a length. */
const LONGEST_FIRST = 1e6;

/** Gathers counts into intervals. */
export class PerfIntervals {
  readonly known = new Set<string>();
  /** Where and when the interval starts whose counts are being gathered. */
  private present: { line: number; time: number; seconds?: number } = { line: 0, time: Number.NaN };
  private places = new Map<string, Counts>();
  private records = { now: 0, before: 0 };
  private readonly sources = new Map<string, readonly Source[]>();
  private readonly used = new Set<string>();

  constructor(private readonly reading: Reading) {}

  get isPastFirst(): boolean {
    return this.records.before > 0;
  }

  add(count: Count, line: number): void {
    const { reading } = this;
    const { time, place, event, isEnergy } = count;
    if (time !== this.present.time) this.begin(time, line);
    this.records.now++;
    this.known.add(event);
    const counts: Counts = this.places.get(place) ?? { byEvent: new Map(), copies: new Map() };
    this.places.set(place, counts);
    const name = numbered(event, counts.copies);
    if (name !== event) reading.notes.add(`${event} is listed twice, and the first is used.`);
    const where = { line, name: event, seconds: this.present.seconds };
    const value = reading.possible(count.value, isEnergy ? "joules" : "cycles", where);
    counts.byEvent.set(name, { ...count, value });
  }

  /** The tool has stopped writing for now, so an interval that has all its counts is whole. */
  pause(): void {
    if (this.records.now === this.records.before) this.flush();
  }

  end(): void {
    const { reading, records, known, used } = this;
    // Threads come and go, and all other places report in every interval.
    const hasThreads = [...this.places.keys()].some((name) => /-\d+$/.test(name));
    if (records.now < records.before && !hasThreads)
      reading.cut ??= `its last interval has ${records.now} of ${records.before} counts`;
    this.flush();
    reading.noteUnread([...known].filter((event) => !used.has(event)));
  }

  private begin(time: number, line: number): void {
    const { reading } = this;
    const { time: before, seconds: usual } = this.present;
    this.flush();
    this.records = { now: 0, before: this.records.now };
    if (time < before) {
      reading.warn(
        line,
        `the time goes back from ${before} s to ${time} s. It is taken as a second run that follows the first`,
      );
    }
    // Nanoseconds are exact, where a difference of two doubles is not.
    const between = Math.round((time - before) * 1e9) / 1e9;
    const seconds = time > before ? between : time < LONGEST_FIRST ? time : undefined;
    if (time > before && usual && isGap(between, usual))
      reading.warnOfLongInterval(line, between, usual);
    this.present = { line, time, seconds };
  }

  private flush(): void {
    const { reading } = this;
    const { line, seconds } = this.present;
    if (this.places.size === 0) return;
    const all = [...this.places].map(([name, { byEvent }]) => ({
      name: name || EVERYWHERE,
      byEvent,
      counters: this.countersOf(byEvent),
    }));
    const whole: Counters = {};
    for (const counter of idsOf(CHIP_COUNTERS)) {
      const having = all.filter(({ counters }) => counter in counters);
      if (having.length > 0)
        whole[counter] = sumWhole(having.map((each) => each.counters[counter]));
      for (const { counters } of having) Reflect.deleteProperty(counters, counter);
    }
    const places = all
      .filter(({ counters }) => Object.keys(counters).length > 0)
      .map(
        ({ name, counters, byEvent }): Place => ({
          name,
          counters,
          cpus: cpusOf(byEvent, seconds),
        }),
      );
    const events = all.flatMap(({ byEvent }) =>
      [...byEvent].map(([name, { value }]): Event => ({ name, value })),
    );
    reading.add({ line, seconds, places, whole, events });
    this.places = new Map();
  }

  private countersOf(byEvent: ReadonlyMap<string, Count>): Counters {
    const supported = [...byEvent].filter(
      ([name, each]) => name === each.event && each.isSupported,
    );
    const sources = this.sourcesOf(supported.map(([name]) => name));
    const countsOf = (term: readonly EventName[]): Count[] =>
      term.flatMap(({ event }) => byEvent.get(event) ?? []);
    const isHybrid = (term: readonly EventName[]): boolean =>
      new Set(term.map(({ pmu }) => pmu).filter(isKindOfCore)).size > 1;
    const hybrid = sources.flatMap(([, terms]) => terms.filter(isHybrid));
    const isOneProgram = hybrid.every((term) => runningOf(term, byEvent) <= 100.5);
    if (hybrid.length > 0) this.reading.notes.add(isOneProgram ? ONE_PROGRAM : ALL_CPUS);
    const totalOf = (term: readonly EventName[]): number | undefined =>
      isOneProgram && isHybrid(term)
        ? meanByTime(countsOf(term), runningOf(term, byEvent))
        : sumWhole(countsOf(term).map(({ value }) => value));
    const counters: Counters = {};
    for (const [counter, terms] of sources) counters[counter] = sumWhole(terms.map(totalOf));
    const { mapping } = this.reading;
    if (mapping.parts.size === 0) return counters;
    const values = new Map([...byEvent].map(([name, { value }]) => [name.toLowerCase(), value]));
    return { ...counters, ...mapping.countersIn(values) };
  }

  /** An interval that is cut short must not fall back on other events than the whole ones use. */
  private sourcesOf(events: readonly string[]): readonly Source[] {
    const key = `${events.join("\n")}\n`;
    const { sources, reading, known, used } = this;
    const longer = [...sources.keys()].find((each) => each.startsWith(key));
    if (longer !== undefined) {
      const isThere = ({ event }: EventName): boolean => events.includes(event);
      return sources.get(longer)?.filter(([, terms]) => terms.flat().every(isThere)) ?? [];
    }
    const { list, notes } = sourcesAmong(events, known, reading.mapping);
    for (const note of notes) reading.notes.add(note);
    for (const [counter, terms] of list) {
      const names = terms.flat().map(({ event }) => event);
      reading.sources[counter] ??= names.join(" + ");
      for (const name of names) used.add(name);
    }
    sources.set(key, list);
    return list;
  }
}

const ONE_PROGRAM =
  "For one program, perf scales each kind of core's count to the whole interval. So the kinds are weighed by the time that each ran, and not added.";
const ALL_CPUS = "The kinds of core ran at the same time, so their counts are added.";

/** Over the kinds of core. User and kernel code are counted side by side, so a kind counts once. */
function runningOf(term: readonly EventName[], byEvent: ReadonlyMap<string, Count>): number {
  return sum([
    ...new Map(term.map(({ pmu, event }) => [pmu, byEvent.get(event)?.running ?? 0])).values(),
  ]);
}

/** A kind that did not run at all was not counted, and weighs nothing. */
function meanByTime(counts: readonly Count[], allRunning: number): number | undefined {
  const ran = counts.filter(({ running }) => running > 0);
  const weighted = sumWhole(ran.map(({ value, running }) => value && value * running));
  return weighted && Math.round(weighted / allRunning);
}

/** As perf says, or else as many as the time of the counters needs. */
function cpusOf(
  byEvent: ReadonlyMap<string, Count>,
  seconds: number | undefined,
): number | undefined {
  const counts = [...byEvent.values()];
  const stated = Math.max(...counts.map(({ cpus = 0 }) => cpus));
  const enabled = Math.max(...counts.map((count) => count.enabled ?? 0));
  return stated || (seconds && Math.ceil(enabled / seconds - 0.05)) || undefined;
}
