import type { CoreDescription } from "../contract/description.js";
import { type EventSink, REQUEST_SLOTS } from "./events.js";
import type { LlcPort } from "./llc-port.js";
import { Moment } from "./moment.js";

const NEVER = Number.POSITIVE_INFINITY;

/** A request is taken as answered once it is between one and two times so many instructions old. */
const REQUEST_LIFE = 4096;

enum Entry {
  /** The instruction count at which it stops dispatch. */
  BlocksAt,
  /** The registers that older instructions had taken. */
  RenamedBefore,
  Time,
  Dependence,
  Size,
}

/**
 * A core's base time and instruction window. An instruction takes one tick to dispatch. It waits while
 * the instruction that is a whole window older is not done, or while no physical register is free.
 */
export class Window {
  now = 0;
  instructions = 0;
  /** When all instructions so far are done. */
  readonly last = new Moment();

  /** Up to this instruction count, dispatch has nothing to look at. */
  private clearUpTo = 0;
  private readonly size: number;
  /** The fewest instructions that fill the window. */
  private readonly leastSize: number;
  /** A ring of the results that can hold up dispatch, from the oldest. */
  private readonly entries: Float64Array;
  private oldest = 0;
  private next = 0;

  /** Physical registers that are left for results, and those that results have taken so far. */
  private spare: number;
  private renamed = 0;

  private readonly requestLife: number;
  private forgetsAt: number;
  private forgetsUpTo = 0;

  constructor(
    { rob, registers }: CoreDescription,
    private readonly llc: LlcPort,
    private readonly sink: EventSink,
  ) {
    this.size = rob;
    this.leastSize = registers === undefined ? rob : 0;
    this.entries = new Float64Array((rob + REQUEST_SLOTS) * Entry.Size);
    this.spare = registers ?? NEVER;
    this.requestLife = Math.max(REQUEST_LIFE, 2 * rob);
    this.forgetsAt = this.requestLife;
  }

  /** Dispatches so many instructions, if nothing at all is in their way. */
  tryDispatch(count: number, limit: number, until: number): boolean {
    const total = this.instructions + count;
    const now = this.now + count;
    if (total > this.clearUpTo || total > limit || now > until) return false;
    this.instructions = total;
    this.now = now;
    return true;
  }

  /** Dispatches up to `count` instructions, stopping at a total, a time or the sink. Says how many. */
  dispatch(count: number, limit: number, until: number): number {
    let left = count;
    while (left > 0 && this.instructions < limit && this.now < until && !this.sink.isBlocked) {
      if (this.instructions >= this.forgetsAt) this.forget();
      const fullAt = this.fullAt();
      if (this.instructions >= fullAt) {
        this.retireOldest();
        continue;
      }
      this.clearUpTo = Math.min(fullAt, this.forgetsAt);
      const room = Math.min(this.clearUpTo, limit) - this.instructions;
      const step = Math.min(left, room, until - this.now);
      this.instructions += step;
      this.now += step;
      left -= step;
    }
    return count - left;
  }

  /** Makes the next instruction take the slow path, which asks the sink. */
  interrupt(): void {
    this.clearUpTo = 0;
  }

  /** The instruction dispatched last has a result. This clears a dependence that no longer matters. */
  complete(result: Moment): void {
    const { last, now } = this;
    const { time } = result;
    const dependence = this.llc.unlessCovered(result.dependence, now);
    result.dependence = dependence;
    // Retirement is in order, so a result that is there before an older one never blocks.
    const mayBlock = time > last.time && time >= now + this.leastSize;
    last.raise(time, dependence);
    if (mayBlock || dependence !== 0) this.track(time, dependence);
  }

  /** The instruction dispatched last takes physical registers: for its results, and for good. */
  rename(results: number, architectural: number): void {
    this.renamed += results;
    this.spare -= architectural;
    if (this.fullAt() === 0) this.interrupt();
  }

  /** Dispatch needs a value. */
  waitFor(time: number, dependence: number): void {
    if (time > this.now) this.now = time;
    this.llc.waitFor(dependence, this.now);
    this.interrupt();
  }

  private fullAt(): number {
    const { entries, oldest } = this;
    if (oldest === this.next) return NEVER;
    const hasRegister = this.renamed - entries[oldest + Entry.RenamedBefore] < this.spare;
    return hasRegister ? entries[oldest + Entry.BlocksAt] : 0;
  }

  private track(time: number, dependence: number): void {
    const { entries, next: at } = this;
    const blocksAt = this.instructions + this.size - 1;
    entries[at + Entry.BlocksAt] = blocksAt;
    entries[at + Entry.RenamedBefore] = this.renamed;
    entries[at + Entry.Time] = time;
    entries[at + Entry.Dependence] = dependence;
    if (blocksAt < this.clearUpTo) this.clearUpTo = blocksAt;
    this.next = this.after(at);
    // Only instructions of very many lines fill the ring.
    if (this.next === this.oldest) this.retireOldest();
  }

  private retireOldest(): void {
    const { entries, oldest } = this;
    this.oldest = this.after(oldest);
    this.waitFor(entries[oldest + Entry.Time], entries[oldest + Entry.Dependence]);
  }

  private after(at: number): number {
    return at + Entry.Size === this.entries.length ? 0 : at + Entry.Size;
  }

  private forget(): void {
    this.llc.forget(this.forgetsUpTo);
    this.forgetsUpTo = this.llc.requests;
    this.forgetsAt += this.requestLife;
  }
}
