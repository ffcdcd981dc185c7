import { Code, Event, type Segment, sizeOf } from "../../../../hw/core/segment.js";
import { Tally } from "../../../../hw/core/tally.js";
import { Op } from "../../../../hw/timing/events.js";
import { distanceOf, requestOf } from "../../../../hw/timing/moment.js";
import { NumberWriter } from "../packed/numbers.js";
import { Column, FULL_COLUMN } from "./columns.js";
import { DEPTH, History, MODE_SHIFT, Mode, Site, SiteCode } from "./history.js";

/** Turns segments into columns. Every count and time is given as a step from the one before. */
export class SegmentEncoder {
  /** So far, without write-backs. */
  requests = 0;
  instructions = 0;
  private time = 0;
  private readonly totals = new Float64Array(Tally.Count);
  private readonly columns = Array.from({ length: Column.Count }, () => new NumberWriter());
  private history = new History();
  private readonly siteNumbers = new Map<number, number>();
  private readonly lineBits: number;

  constructor(lineBytes: number) {
    this.lineBits = Math.log2(lineBytes);
  }

  get isFull(): boolean {
    return this.columns.some(({ length }) => length >= FULL_COLUMN);
  }

  /** Valid until the next segment is added. */
  take(): Uint8Array[] {
    return this.columns.map((column) => column.take());
  }

  /** A reader can then start at this pass. */
  startPass(): void {
    this.history = new History();
    this.siteNumbers.clear();
  }

  add(segment: Segment): void {
    const [shapes, times, , , rest] = this.columns;
    for (let at = 0; at < segment.length; at += sizeOf(segment[at] & Code.OpBits)) {
      const op = segment[at + Event.Code] & Code.OpBits;
      const count = segment[at + Event.Instructions] - this.instructions;
      const time = segment[at + Event.Time];
      const dependence = segment[at + Event.Dependence];
      const hasDependence = requestOf(dependence) > 0;
      if (op < Op.Wait) this.addRequest(op, segment, at);
      else shapes.number(op);
      // Dispatch takes a tick an instruction, and often no more.
      times.wide(count);
      times.wide(time - this.time - count);
      this.instructions += count;
      this.time = time;
      if (op === Op.WriteBack || op === Op.CleanVictim) continue;
      times.wide(hasDependence ? this.requests + 1 - requestOf(dependence) : 0);
      if (hasDependence && op !== Op.WaitForIssue) times.wide(distanceOf(dependence));
      if (op === Op.Wait || op === Op.WaitForIssue) continue;
      // A time before dispatch delays nothing.
      times.wide(Math.max(0, segment[at + Event.ReadyAt] - time));
      if (op !== Op.End) {
        this.requests++;
        continue;
      }
      rest.number(segment[at + Event.IsWhole]);
      for (const [place, total] of this.totals.entries())
        rest.wide(segment[at + Event.Totals + place] - total);
      this.totals.set(segment.subarray(at + Event.Totals, at + Event.Totals + Tally.Count));
    }
  }

  private addRequest(op: Op, segment: Segment, at: number): void {
    const { history, columns } = this;
    const [pc, kind] = [segment[at + Event.Pc], segment[at + Event.Code] >> Code.KindShift];
    const [line, high] = [segment[at + Event.Tag] >>> this.lineBits, segment[at + Event.High]];
    const isVictim = op >= Op.WriteBack;
    const foreseen = isVictim ? history.site : history.sites[history.site * Site.Count + Site.Next];
    const key = pc * 8 + kind;
    let site = this.siteNumbers.get(key);
    let code = site === foreseen ? SiteCode.Foreseen : SiteCode.First + (site ?? 0);
    if (site === undefined) {
      site = history.addSite(pc, kind);
      if (site === 0) this.siteNumbers.clear();
      this.siteNumbers.set(key, site);
      code = SiteCode.New;
      columns[Column.Rest].number(pc);
      columns[Column.Rest].number(kind);
    }
    const mode =
      (isVictim ? this.addVictim(line, high) : undefined) ?? this.addAddress(site, line, high);
    columns[Column.Shapes].number(op | (mode << MODE_SHIFT));
    columns[Column.Shapes].number(code);
    if (!isVictim) history.addRequest(site, line, high);
  }

  private addVictim(line: number, high: number): Mode | undefined {
    const { history } = this;
    const set = History.setOf(line);
    for (let age = 0; age < DEPTH; age++) {
      const at = history.fillAt(set, age);
      if (history.fills[at] !== line || history.fills[at + 1] !== high) continue;
      this.columns[Column.Victims].number(age);
      if (set === History.setOf(history.line)) return Mode.Victim;
      this.columns[Column.Addresses].number(set);
      return Mode.VictimElsewhere;
    }
    return undefined;
  }

  private addAddress(site: number, line: number, high: number): Mode {
    const { history } = this;
    const { sites, successors, successorAt } = history;
    const at = site * Site.Count;
    const [own, ownChange] = [line - sites[at + Site.Line], high ^ sites[at + Site.High]];
    if (own === sites[at + Site.Stride] && ownChange === 0) return Mode.Stride;
    if (successors[successorAt] === line && successors[successorAt + 1] === high)
      return Mode.Successor;
    const [last, lastChange] = [line - history.line, high ^ history.high];
    // Choosing costs a bit, so the last request must be much the nearer.
    const isLastNearer =
      lastChange === 0 && (ownChange !== 0 || 16 * Math.abs(last) < Math.abs(own));
    this.columns[Column.Addresses].move(isLastNearer ? last : own, isLastNearer ? 0 : ownChange);
    return isLastNearer ? Mode.FromLast : Mode.FromInstruction;
  }
}
