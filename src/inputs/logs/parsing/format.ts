import type { MachineDescription } from "../../../../hw/contract/description.js";
import { InputError, quote } from "../../../base/errors.js";
import { grouped, toDigits } from "../../../base/settings/quantities.js";
import type { Line } from "../../../base/text/lines.js";
import type { Table } from "../../../base/text/table.js";
import { COUNTERS, type Counter, isPossible } from "./counters.js";
import { CrossChecks } from "./cross-checks.js";
import { EventMapping } from "./event-mapping.js";
import { type GroupChoice, Groups } from "./groups.js";
import type { StoredHeader } from "./header.js";
import type { Interval } from "./interval.js";

/** Turns the lines of a log into intervals. */
export interface LogParser {
  take(line: Line): void;
  /** The tool that writes to a pipe has stopped for now, so what is whole should not wait. */
  pause?(): void;
  /** The file has ended. */
  end(): void;
}

export interface LogFormat {
  readonly id: string;
  readonly summary: string;
  /** Undefined if the first lines of the file are not of this format. */
  parser(reading: Reading): LogParser | undefined;
}

/** How a user wants a real machine's log to be read. */
export interface Choices {
  /** For a counter, by its column in a table: the tool's event, or events joined by `+`. */
  readonly events?: Readonly<Record<string, string>>;
  /** For each core that is wanted, by its name: its CPUs, such as `0-3,8`, or the log's own names. */
  readonly groups?: Readonly<Record<string, string>> | GroupChoice;
}

const MOST_FLAGGED = 10;

/** One reading of a log: what its parser starts from, and what it has found so far. */
export class Reading {
  /** The intervals that are parsed and not yet handed on. */
  intervals: Interval[] = [];
  /** Only a log of ours has one. */
  header: StoredHeader | undefined;
  /** Only a log of a replay has this. Its masks and limits had no effect on its counts. */
  replayed:
    | { readonly llcWays: number; readonly enforcement?: MachineDescription["enforcement"] }
    | undefined;
  /** What its run said of its result. */
  resultNotes: readonly string[] = [];
  /** How the file shows that it was cut short. */
  cut: string | undefined;
  /** What a user should know of how it was read. */
  readonly notes = new Set<string>();
  /** The tool's names for what each counter was taken from. */
  readonly sources: Partial<Record<Counter, string>> = {};
  readonly mapping: EventMapping;
  private readonly groups: Groups | undefined;
  private readonly checks = new CrossChecks();
  private readonly unread = new Set<string>();
  private readonly foreign = { lines: 0, first: 0, tool: "" };
  private readonly flagged: string[] = [];
  private unlisted = 0;

  constructor(
    readonly label: string,
    readonly head: readonly Line[],
    { events, groups = [] }: Choices = {},
  ) {
    this.mapping = new EventMapping(events);
    for (const [counter, parts] of this.mapping.parts) this.sources[counter] = parts.join(" + ");
    const choice: GroupChoice = Array.isArray(groups) ? groups : Object.entries(groups);
    this.groups = choice.length > 0 ? new Groups(choice) : undefined;
  }

  /** Takes an interval of a real machine or another simulator, whose counts may be wrong. */
  add(interval: Interval): void {
    for (const counter of ["joules", "memoryJoules"] as const)
      interval.whole[counter] = this.energy(interval.whole[counter]);
    this.checks.add(interval);
    this.intervals.push(this.groups?.joined(interval) ?? interval);
  }

  /** Once the first intervals are read: whether the user's choices fit them. */
  reviewChoices(): void {
    const { header, groups, mapping, label } = this;
    if (header && (groups || mapping.parts.size > 0)) {
      throw new InputError(
        `--event and --group are for a real machine's log, and ${label} is a log of ours`,
      );
    }
    const events = this.intervals.flatMap((interval) => interval.events.map(({ name }) => name));
    mapping.refuseUnmet(label, [...new Set([...events, ...this.unread])]);
    const note = groups?.review(label);
    if (note) this.notes.add(note);
  }

  /** A meter that a machine lacks reads 0. */
  energy(joules: number | undefined): number | undefined {
    if (joules === 0)
      this.notes.add("An energy of 0 is taken as unknown, as from a meter that is not there.");
    return joules || undefined;
  }

  /** Columns or events that give no counter. */
  noteUnread(names: readonly string[]): void {
    const fresh = names.filter((name) => !this.unread.has(name) && !this.mapping.names(name));
    for (const name of fresh) this.unread.add(name);
    if (fresh.length > 0)
      this.notes.add(
        `These give no counter, unless --event maps them to one: ${fresh.join(", ")}.`,
      );
  }

  /** A line in the middle of the log that is not the tool's, such as a message of the measured program. */
  passOver(line: Line, tool: string): void {
    if (!line.isEnded) this.failToRead(line, "it is only a part of a line");
    if (this.foreign.lines++ === 0) Object.assign(this.foreign, { first: line.number, tool });
  }

  warnOfLongInterval(line: number, seconds: number, usual: number): void {
    this.warn(
      line,
      `there is a gap in time: this interval lasts ${toDigits(seconds, 4)} s, and the one before ${toDigits(usual, 4)} s. If lines are missing, its rates are too low`,
    );
  }

  warnOfSecondRun(line: number, seconds: number): void {
    this.warn(
      line,
      `there is a gap of ${toDigits(seconds, 6)} s in time before this line, as where a second run was appended. The gap is left out`,
    );
  }

  get warnings(): string[] {
    const { label, cut, unlisted, foreign } = this;
    const passed =
      foreign.lines === 1
        ? "this line, which is"
        : `${grouped(foreign.lines)} lines from here on that are`;
    return [
      ...this.flagged,
      ...(foreign.lines > 0
        ? [`${this.at(foreign.first)}: passed over ${passed} not ${foreign.tool}'s`]
        : []),
      ...(unlisted > 0 ? [`${label}: ${grouped(unlisted)} more such warnings`] : []),
      ...this.checks.warnings.map(({ line, text }) => `${this.at(line)}: ${text}`),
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
