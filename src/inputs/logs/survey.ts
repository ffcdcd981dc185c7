import { toDigits } from "../../base/settings/quantities.js";
import type { Log } from "./log.js";
import {
  COUNTER_NAMES,
  COUNTERS,
  type Counter,
  type Counters,
  sumKnown,
} from "./parsing/counters.js";
import { distinctNames, type Interval, totalOf } from "./parsing/interval.js";

/** What a log holds. Totals leave warm-up out, as a result does. */
export interface Survey {
  readonly intervals: number;
  readonly warmupIntervals: number;
  /** The first ones, and how many there are. */
  readonly cores: readonly string[];
  readonly coreCount: number;
  readonly counters: readonly SurveyedCounter[];
  readonly totals: Counters & { readonly seconds?: number };
  readonly events: readonly SurveyedEvent[];
}

export interface SurveyedCounter {
  readonly name: Counter;
  /** Its column in a table. */
  readonly column: string;
  /** The tool's names for it. */
  readonly source?: string;
  /** Intervals that have it. */
  readonly intervals: number;
}

/** Under the tool's own name, over all cores. What does not add up has only its last value. */
export interface SurveyedEvent {
  readonly name: string;
  total?: number;
  last?: number;
  /** Values that were not counted, or impossible. */
  unknown: number;
}

const MOST_NAMED = 256;

export async function survey(log: Log): Promise<Survey> {
  const cores = new Set<string>();
  const seen = new Map<Counter, number>();
  const events = new Map<string, SurveyedEvent>();
  const totals: Counters = {};
  let [intervals, warmupIntervals] = [0, 0];
  let seconds: number | undefined;

  const add = (interval: Interval): void => {
    const { places, whole, epoch } = interval;
    intervals++;
    for (const name of distinctNames(places)) cores.add(name);
    for (const name of COUNTER_NAMES) {
      const isThere =
        whole[name] !== undefined || places.some(({ counters }) => counters[name] !== undefined);
      if (!isThere) continue;
      seen.set(name, (seen.get(name) ?? 0) + 1);
      if (epoch?.warmup || COUNTERS[name].kind === "level") continue;
      totals[name] = sumKnown([totals[name], totalOf({ places, whole }, name)]);
    }
    if (epoch?.warmup) warmupIntervals++;
    else seconds = sumKnown([seconds, interval.seconds]);
    for (const { name, value, isLevel } of interval.events) {
      const event = events.get(name) ?? { name, unknown: 0 };
      events.set(name, event);
      if (value === undefined) event.unknown++;
      else if (isLevel) event.last = value;
      else event.total = (event.total ?? 0) + value;
    }
  };
  for await (const batch of log.batches()) for (const interval of batch) add(interval);

  if (totals.joules !== undefined && totals.joules === totals.memoryJoules) {
    log.reading.notes.add("The only energy that it has is the memory's.");
  }
  const counters = COUNTER_NAMES.flatMap((name) => {
    const { column } = COUNTERS[name];
    const count = seen.get(name);
    return count ? { name, column, source: log.reading.sources[name], intervals: count } : [];
  });
  const known = Object.entries({ seconds, ...totals }).filter(([, total]) => total !== undefined);
  return {
    intervals,
    warmupIntervals,
    cores: [...cores].slice(0, MOST_NAMED),
    coreCount: cores.size,
    counters,
    totals: Object.fromEntries(known.map(([name, total]) => [name, tidy(total)])),
    events: [...events.values()].map((event) => ({ ...event, total: tidy(event.total) })),
  };
}

/** Rounded past the noise of adding decimal fractions. */
function tidy(total: number | undefined): number | undefined {
  return total === undefined || Number.isInteger(total) ? total : toDigits(total, 12);
}
