import type { MachineDescription } from "../contract/description.js";
import { toTicks } from "../contract/ticks.js";
import { LineMap } from "../tables/line-map.js";
import { NONE } from "../tables/sentinels.js";
import { Loss, type Touch } from "./loss.js";
import type { Sharer } from "./sharer.js";

/** What the directory knows of one line. */
class Entry {
  /** All cores that hold it, and some that have evicted it since. */
  holders: Sharer[] = [];
  /** The only holder, if that may write: its state is Exclusive or Modified. Other holders are in Shared. */
  owner: Sharer | undefined = undefined;
  /** The cores whose copy a store has invalidated, and that have not asked for the line since. */
  losses: Loss[] = [];
  /** A line changes hands once at a time, so the next change waits until this time. */
  busyUntil = 0;
}

/**
 * Keeps the private caches of one address space coherent, by MESI. It has room for every line, and
 * hears of evictions at no cost. A change takes effect at once, and leaves its time in `ticks` and `startsAt`.
 */
export class Directory {
  /** What other cores' caches add to the last request, and when that can start. */
  ticks = 0;
  startsAt = 0;

  private readonly entries: Entry[] = [];
  private readonly unused: number[] = [];
  private readonly places = new LineMap((place, tag, high) => this.keeps(place, tag, high));
  private readonly invalidateTicks: number;
  private readonly transferTicks: number;
  private readonly lookupTicks: number;

  constructor({ directory, llc, core }: MachineDescription) {
    this.invalidateTicks = toTicks(directory.invalidateCycles, core);
    this.transferTicks = toTicks(directory.transferCycles, core);
    this.lookupTicks = toTicks(llc.latency, core);
  }

  /** A core's private caches lack a line. `touch` has the bytes of the load, if it is for one. */
  read(reader: Sharer, tag: number, high: number, now: number, touch?: Touch): void {
    const entry = this.entryOf(tag, high);
    const others = this.othersIn(entry, reader, tag, high);
    let isDirty = false;
    for (const other of others) if (other.share(tag, high, now)) isDirty = true;
    this.countMiss(entry, reader, others.length > 0, touch);
    entry.owner = others.length === 0 ? reader : undefined;
    entry.holders = [...others, reader];
    if (isDirty) reader.counts.transfers++;
    this.charge(entry, isDirty ? this.transferTicks : 0, now);
  }

  /** Records a store to a line that the core owns. Says false, and does nothing, if it does not own it. */
  writeOwn(writer: Sharer, tag: number, high: number, touch: Touch): boolean {
    const place = this.places.get(tag, high, 0);
    if (place === NONE || this.entries[place].owner !== writer) return false;
    for (const loss of this.entries[place].losses) loss.noteStore(touch);
    return true;
  }

  /** Makes a core the owner, for a store. Says whether that is an upgrade: it has the line, but in Shared. */
  write(writer: Sharer, tag: number, high: number, now: number, touch: Touch): boolean {
    const entry = this.entryOf(tag, high);
    const others = this.othersIn(entry, writer, tag, high);
    const isHeld = writer.holds(tag, high);
    const isUpgrade = isHeld && entry.owner !== writer;
    if (!isHeld) this.countMiss(entry, writer, others.length > 0, touch);
    let isDirty = false;
    for (const other of others) {
      if (other.invalidate(tag, high, now)) isDirty = true;
      entry.losses.push(new Loss(other));
    }
    for (const loss of entry.losses) loss.noteStore(touch);
    entry.owner = writer;
    entry.holders = [writer];
    if (isUpgrade) writer.counts.upgrades++;
    if (isDirty) writer.counts.transfers++;
    const invalidating = others.length > 0 ? this.invalidateTicks : 0;
    this.charge(entry, isDirty ? this.transferTicks : invalidating, now);
    return isUpgrade;
  }

  private othersIn({ holders }: Entry, own: Sharer, tag: number, high: number): Sharer[] {
    return holders.filter((holder) => holder !== own && holder.holds(tag, high));
  }

  private countMiss(entry: Entry, core: Sharer, isHeldElsewhere: boolean, touch?: Touch): void {
    const { counts } = core;
    const loss = entry.losses.find((each) => each.core === core);
    if (loss) entry.losses = entry.losses.filter((each) => each !== loss);
    if (touch && isHeldElsewhere) counts.heldElsewhere++;
    if (touch && loss?.isRecent) {
      counts.misses++;
      if (!loss.wasWritten(touch)) counts.falseSharing++;
    }
    core.fills++;
  }

  private charge(entry: Entry, ticks: number, now: number): void {
    this.ticks = ticks;
    this.startsAt = entry.busyUntil;
    if (ticks > 0) entry.busyUntil = Math.max(now, entry.busyUntil) + this.lookupTicks + ticks;
  }

  private entryOf(tag: number, high: number): Entry {
    const known = this.places.get(tag, high, 0);
    if (known !== NONE) return this.entries[known];
    const place = this.unused.pop() ?? this.entries.length;
    this.entries[place] = new Entry();
    this.places.set(tag, high, 0, place);
    return this.entries[place];
  }

  /** An entry that tells nothing any more is used again, which bounds the directory by the caches' size. */
  private keeps(place: number, tag: number, high: number): boolean {
    const { holders, losses } = this.entries[place];
    const isLive =
      holders.some((holder) => holder.holds(tag, high)) || losses.some(({ isRecent }) => isRecent);
    if (!isLive) this.unused.push(place);
    return isLive;
  }
}
