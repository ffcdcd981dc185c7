import { counted, formatCount, formatSi, grouped } from "../../../base/settings/quantities.js";
import { CACHE_COUNTERS, COUNTERS, type Counter } from "./counters.js";
import type { Interval, Place } from "./interval.js";

const FASTEST_HZ = 7e9;

/** Counts that vary on any real machine. Cycles do not, on a core that is always busy. */
const VARYING: readonly Counter[] = ["instructions", "llcAccesses", "llcMisses"];

/** A tool may round smaller counts to one value. */
const LEAST_EXACT = 100_000;

/** The intervals after which one value is suspect: if all cores share it, and if one core has it. */
const [FEW_INTERVALS, MANY_INTERVALS] = [3, 8];

/** Threads come and go without end, so only so many places are followed. */
const MOST_FOLLOWED = 1024;

/** Whether so much more time than usual passed that the log has a hole, or a second run. */
export function isGap(seconds: number, usual: number): boolean {
  return seconds > 3 * usual + 1;
}

interface Series {
  readonly line: number;
  readonly first: number;
  readonly seconds: number | undefined;
  count: number;
  hasChanged: boolean;
}

/** Looks for values that are each possible, but do not fit together. */
export class CrossChecks {
  /** The first of each kind, and how often that kind came. */
  private readonly findings = new Map<string, { line: number; text: string; count: number }>();
  private readonly series = new Map(VARYING.map((name) => [name, new Map<string, Series>()]));

  add(interval: Interval): void {
    const { line, places, whole } = interval;
    for (const place of places) this.follow(place, interval);
    const machine = { name: "the machine", counters: whole };
    for (const place of [...places, machine]) this.check(place, interval);
    if (whole.mhz !== undefined && whole.mhz * 1e6 > FASTEST_HZ)
      this.find("mhz", line, `frequency_mhz is ${whole.mhz}, above 7 GHz. It may be in kHz or Hz`);
  }

  get warnings(): { line: number; text: string }[] {
    const found = [...this.findings.values()].map(({ line, text, count }) => ({
      line,
      text: count > 1 ? `${text}. That comes ${grouped(count)} times` : text,
    }));
    return [...found, ...VARYING.flatMap((counter) => this.stuck(counter))];
  }

  private check({ name: given, counters, cpus }: Place, { line, seconds }: Interval): void {
    const name = /^\d/.test(given) ? `core ${given}` : given;
    for (const [level, names] of CACHE_COUNTERS) {
      const [misses, accesses] = [counters[names.misses], counters[names.accesses]];
      // Multiplexed events are counted at different times, so they may disagree a little.
      if (misses === undefined || accesses === undefined || misses <= 1.1 * accesses) continue;
      const counts = `${grouped(misses)} ${level.toUpperCase()} misses in ${grouped(accesses)} accesses`;
      const cause = "The two events may be of different caches or kinds of request";
      this.find(level, line, `${name} has ${counts}. ${cause}; --event chooses others`);
    }
    if (!cpus || !seconds) return;
    const [hertz, rate] = [counters.cycles, counters.llcMisses].map(
      (count = 0) => count / cpus / seconds,
    );
    if (hertz > FASTEST_HZ) {
      const cause = "The interval may be longer than its time says, or the count scaled twice";
      const clock = `${formatSi(hertz, "Hz")} on ${counted(cpus, "CPU")}`;
      this.find(
        "clock",
        line,
        `the cycles of ${name} mean a clock of ${clock}, above 7 GHz. ${cause}`,
      );
    }
    if (rate > FASTEST_HZ) {
      const cause = "That is more than one a cycle, so the counter is not working";
      this.find(
        "rate",
        line,
        `${name} has ${formatCount(Math.round(rate))} misses a second. ${cause}`,
      );
    }
  }

  private find(kind: string, line: number, text: string): void {
    const finding = this.findings.get(kind) ?? { line, text, count: 0 };
    finding.count++;
    this.findings.set(kind, finding);
  }

  private follow({ name, counters }: Place, { line, seconds }: Interval): void {
    for (const [counter, byPlace] of this.series) {
      const value = counters[counter];
      if (value === undefined) continue;
      const own = byPlace.get(name) ?? { line, first: value, seconds, count: 0, hasChanged: false };
      own.count++;
      own.hasChanged ||= value !== own.first;
      if (byPlace.size < MOST_FOLLOWED) byPlace.set(name, own);
    }
  }

  private stuck(counter: Counter): { line: number; text: string }[] {
    const all = [...(this.series.get(counter) ?? [])];
    const constant = all.filter(([, { hasChanged }]) => !hasChanged);
    const isEverywhere =
      constant.length === all.length && new Set(all.map(([, { first }]) => first)).size === 1;
    const enough = isEverywhere && all.length > 1 ? FEW_INTERVALS : MANY_INTERVALS;
    const found = constant.find(
      ([, { first, count }]) =>
        count >= enough && (first >= LEAST_EXACT || (first === 0 && isEverywhere)),
    );
    if (!found) return [];
    const [name, { line, first, count }] = found;
    const where = isEverywhere && all.length > 1 ? "the same everywhere" : `for ${name}`;
    const text = `${COUNTERS[counter].column} never changes: it is ${grouped(first)} in all ${grouped(count)} intervals, ${where}. The counter may be stuck or unsupported, or another tool may be using it`;
    return [{ line, text }];
  }
}
