import { InputError, quote } from "../../../base/errors.js";
import { grouped } from "../../../base/settings/quantities.js";
import type { Line } from "../../../base/text/lines.js";
import type { Table } from "../../../base/text/table.js";
import { COUNTERS, type Counter, isPossible } from "./counters.js";
import type { StoredHeader } from "./header.js";
import type { Interval } from "./interval.js";

/** Turns the lines of a log into intervals. */
export interface LogParser {
  take(line: Line): void;
  /** The file has ended. */
  end(): void;
}

export interface LogFormat {
  readonly id: string;
  readonly summary: string;
  /** Undefined if the first lines of the file are not of this format. */
  parser(reading: Reading): LogParser | undefined;
}

const MOST_FLAGGED = 10;

/** One reading of a log: what its parser starts from, and what it has found so far. */
export class Reading {
  /** The intervals that are parsed and not yet handed on. */
  intervals: Interval[] = [];
  /** Only a log of ours has one. */
  header: StoredHeader | undefined;
  /** What its run said of its result. */
  resultNotes: readonly string[] = [];
  /** How the file shows that it was cut short. */
  cut: string | undefined;
  /** What a user should know of how it was read. */
  readonly notes = new Set<string>();
  /** The tool's names for what each counter was taken from. */
  readonly sources: Partial<Record<Counter, string>> = {};
  private readonly flagged: string[] = [];
  private unlisted = 0;

  constructor(
    readonly label: string,
    readonly head: readonly Line[],
  ) {}

  get warnings(): string[] {
    const { label, cut, unlisted } = this;
    return [
      ...this.flagged,
      ...(unlisted > 0 ? [`${label}: ${grouped(unlisted)} more such warnings`] : []),
      ...(cut ? [`${label} was cut short, and is used as far as it goes: ${cut}`] : []),
    ];
  }

  warn(line: number, message: string): void {
    if (this.flagged.length < MOST_FLAGGED) this.flagged.push(`${this.at(line)}: ${message}`);
    else this.unlisted++;
  }

  fail(line: number, message: string): never {
    throw new InputError(`${this.at(line)}: ${message}`);
  }

  failToRead({ number, text }: Line, reason: string): never {
    return this.fail(number, `cannot read ${quote(text.trim().replace(/\s+/g, " "))}: ${reason}`);
  }

  /** A row that is cut in its last cell looks whole. */
  doubtEnd({ isEnded, number }: Line): void {
    if (!isEnded) this.warn(number, "the line has no end, so its last value may be cut short");
  }

  endTable({ openLine }: Table): void {
    if (openLine !== undefined) this.cut ??= `it ends within a quote that line ${openLine} opens`;
  }

  /** The value, unless no machine could have counted it. `counter` says what sort of value it is. */
  possible(
    value: number | undefined,
    counter: Counter,
    { line, name, seconds }: { line: number; name: string; seconds?: number },
  ): number | undefined {
    if (value === undefined || isPossible(counter, value, seconds)) return value;
    const cause = COUNTERS[counter].kind === "level" ? "" : ", as from a counter that wrapped";
    this.warn(line, `${name} is ${value}, which is impossible${cause}. It is taken as unknown`);
    return undefined;
  }

  private at(line: number): string {
    return `${this.label}, line ${line}`;
  }
}
