import { InputError, quote, unknownName } from "../../../base/errors.js";
import { COUNTER_NAMES, COUNTERS, type Counter, type Counters, sumWhole } from "./counters.js";

/** A place's values under its tool's names, in lower case. */
export interface ToolValues {
  has(name: string): boolean;
  get(name: string, counter: Counter): number | undefined;
}

/** The counters that a user takes from events of their own choice. */
export class EventMapping {
  /** For each counter: the events that add up to it, in lower case. */
  readonly parts = new Map<Counter, readonly string[]>();
  private readonly unmet = new Set<string>();

  /** The keys are columns of the plain table. */
  constructor(given: Readonly<Record<string, string>> = {}) {
    const columns = COUNTER_NAMES.map((name) => ({ id: COUNTERS[name].column, name }));
    for (const [column, events] of Object.entries(given)) {
      const counter = columns.find(({ id }) => id === column.toLowerCase())?.name;
      if (!counter) throw unknownName("counter", column, columns);
      const parts = events.split("+").map((event) => event.trim().toLowerCase());
      if (parts.includes("")) throw new InputError(`--event ${column} needs the name of an event`);
      this.parts.set(counter, parts);
      for (const part of parts) this.unmet.add(part);
    }
  }

  names(event: string): boolean {
    // A table's header has underscores for these.
    const plain = (name: string): string => name.toLowerCase().replace(/[ -]/g, "_");
    return [...this.parts.values()].flat().some((part) => plain(part) === plain(event));
  }

  /** Those whose events the place has. */
  countersIn(values: ToolValues): Counters {
    const counters: Counters = {};
    for (const [counter, parts] of this.parts) {
      for (const part of parts) if (values.has(part)) this.unmet.delete(part);
      if (!parts.every((part) => values.has(part))) continue;
      counters[counter] = sumWhole(parts.map((part) => values.get(part, counter)));
    }
    return counters;
  }

  refuseUnmet(label: string, known: readonly string[]): void {
    const [event] = this.unmet;
    if (event === undefined) return;
    const list = known.length > 0 ? `. It has ${known.join(", ")}` : "";
    throw new InputError(`--event names ${quote(event)}, which ${label} lacks${list}`);
  }
}
