import type { Line } from "../../../../base/text/lines.js";
import type { Counters } from "../../parsing/counters.js";
import type { LogFormat, LogParser, Reading } from "../../parsing/format.js";
import type { Event, Place } from "../../parsing/interval.js";
import { countersIn, isUsed, keyOf, type Stats } from "./stats.js";

const RULE = /^\s*-+\s*(Begin|End) Simulation Statistics/i;
const STAT = /^\s*(\S+)\s+(?:(-?(?:\d[\d.]*(?:e[+-]?\d+)?|nan|inf)|no_value)(?!\S)|[|#(])/i;
const GLOBALS = ["simticks", "finaltick", "simfreq", "siminsts"];

interface Dump {
  readonly line: number;
  readonly globals: Map<string, { name: string; value: number }>;
  readonly stats: Map<string, number>;
  readonly lines: Map<string, number>;
}

class Gem5Parser implements LogParser {
  private dump: Dump | undefined;
  /** Of the dump before: when its counters were last reset, how long they had run, and their values. */
  private before: { resetAt: number; ticks: number; stats: Stats } | undefined;
  /** gem5 leaves out a line whose value is 0. */
  private readonly seen = new Set<string>();

  constructor(private readonly reading: Reading) {}

  take(line: Line): void {
    const { dump } = this;
    const { text, number } = line;
    const rule = RULE.exec(text)?.[1].toLowerCase();
    if (rule === "begin" && dump)
      this.reading.fail(number, `the dump of line ${dump.line} has no end`);
    if (rule === "end" && !dump) this.reading.fail(number, "this dump has no beginning");
    if (rule === "begin")
      this.dump = { line: number, globals: new Map(), stats: new Map(), lines: new Map() };
    else if (rule === "end" && dump) this.finish(dump);
    else if (dump && !/^\s*(#|$)/.test(text)) this.record(dump, line);
    else if (!line.isEnded && text.startsWith("-"))
      this.reading.failToRead(line, "it is a part of a rule");
  }

  end(): void {
    if (this.dump)
      this.reading.cut = `the dump of line ${this.dump.line} has no end, and is left out`;
  }

  private record({ globals, stats, lines }: Dump, line: Line): void {
    const [, name, text] =
      STAT.exec(line.text) ?? this.reading.failToRead(line, "it is not a name and a value");
    const [key, value] = [keyOf(name), Number(text)];
    if (!Number.isFinite(value)) return;
    if (GLOBALS.includes(key)) globals.set(key, { name, value });
    const hasSquashed = key.endsWith(".numinsts") && /#.*(executed inst|squashed)/i.test(line.text);
    const parts = this.reading.mapping.parts.size > 0 ? name.split(".") : [];
    const isMapped = parts.some((_, i) => this.reading.mapping.names(parts.slice(i).join(".")));
    if (!isMapped && (!isUsed(key) || hasSquashed)) return;
    stats.set(name, value);
    lines.set(name, line.number);
  }

  private finish({ line, globals, stats, lines }: Dump): void {
    const { reading, before, seen } = this;
    this.dump = undefined;
    const [ticks, finalTick, rate] = GLOBALS.map((key) => globals.get(key)?.value);
    if (ticks === undefined || !rate)
      this.reading.fail(line, "the dump has no simTicks or no simFreq");
    const resetAt = (finalTick ?? Number.NaN) - ticks;
    const isCumulative = before?.resetAt === resetAt;
    if (before) reading.notes.add(noteOn(finalTick, isCumulative));
    const seconds = (isCumulative ? ticks - before.ticks : ticks) / rate;

    const own = new Map<string, number>();
    for (const name of stats.keys()) seen.add(name);
    for (const name of seen) {
      const value = (stats.get(name) ?? 0) - (isCumulative ? (before.stats.get(name) ?? 0) : 0);
      const where = { line: lines.get(name) ?? line, name, seconds };
      // Picojoules are many, and none wraps.
      const isSound = value >= 0 && keyOf(name).endsWith("energy");
      const possible = isSound ? value : reading.possible(value, "cycles", where);
      own.set(name, possible ?? Number.NaN);
    }
    this.before = { resetAt, ticks, stats };

    const { places, whole, llc } = countersIn(own);
    this.applyMapping(own, places, whole);
    for (const counters of [whole, ...places.map((place) => place.counters)]) {
      for (const [name, value] of Object.entries(counters)) {
        if (Number.isNaN(value)) Reflect.deleteProperty(counters, name);
      }
    }
    if (llc.length > 0)
      reading.sources.llcMisses ??=
        llc.length > 2 ? `${llc[0]} and ${llc.length - 1} more` : llc.join(" + ");
    if (whole.joules !== undefined) reading.sources.joules ??= "the DRAM's totalEnergy";
    const events = [...globals].map(
      ([key, { name, value }]): Event =>
        key === "simticks"
          ? { name, value: isCumulative ? value - before.ticks : value }
          : { name, value, isLevel: true },
    );
    reading.add({ line, seconds, places, whole, events });
  }

  /** A name within a CPU counts for each CPU, and a whole name for the machine. */
  private applyMapping(stats: Stats, places: readonly Place[], whole: Counters): void {
    const { mapping } = this.reading;
    if (mapping.parts.size === 0) return;
    const values = new Map([...stats].map(([name, value]) => [name.toLowerCase(), value]));
    const within = (start: string): Counters =>
      mapping.countersIn({
        has: (name) => values.has(start + name),
        get: (name) => values.get(start + name),
      });
    const ofMachine = within("");
    for (const counter of mapping.parts.keys()) {
      whole[counter] = ofMachine[counter];
      for (const { name, counters } of places) {
        const alone = places.length === 1 ? ofMachine[counter] : undefined;
        counters[counter] = within(`${name.toLowerCase()}.`)[counter] ?? alone;
      }
    }
  }
}

function noteOn(finalTick: number | undefined, isCumulative: boolean): string {
  if (finalTick === undefined)
    return "The dumps have no final tick, so each is taken to follow a reset.";
  return isCumulative
    ? "Some dumps follow no reset, so their intervals are differences."
    : "Some dumps follow a reset, and are intervals as they stand.";
}

export const gem5: LogFormat = {
  id: "gem5-stats",
  summary: "gem5's stats.txt, with an interval for each dump",
  parser: (reading) =>
    reading.head.some(({ text }) => RULE.test(text)) ? new Gem5Parser(reading) : undefined,
};
