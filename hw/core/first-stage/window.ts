import type { CoreDescription } from "../../contract/description.js";
import { toTicks } from "../../contract/ticks.js";
import { type EventSink, REQUEST_SLOTS } from "../../timing/events.js";
import { Moment } from "../../timing/moment.js";
import type { LlcPort } from "./llc-port.js";
import { Results } from "./results.js";

const NEVER = Number.POSITIVE_INFINITY;

/** A request is taken as answered once it is between one and two times so many instructions old. */
const REQUEST_LIFE = 4096;

/**
 * A core's base time and instruction window. An instruction takes one tick to dispatch. It waits while
 * the instruction that is a whole window older is not done, or while no physical register is free.
 */
export class Window {
  /** When all instructions so far are done. */
  readonly last = new Moment();

  /** Dispatch has nothing to look at up to this instruction count and time, which are `room` away. */
  private clearUpTo = 0;
  private clearUntil = 0;
  private room = 0;
  private readonly size: number;
  private readonly retireTicks: number;
  /** A result that is there within so many ticks cannot hold up dispatch. */
  readonly slack: number;
  private readonly results: Results;
  /** The lines that fetches wait for, and how many instructions the front end can go on without them. */
  private readonly fetches: Results;
  private readonly fetchQueue: number;

  /** Physical registers that are left for results, and those that results have taken so far. */
  private spare: number;
  private renamed = 0;

  private readonly requestLife: number;
  private forgetsAt: number;
  private forgetsUpTo = 0;

  constructor(
    core: CoreDescription,
    private readonly llc: LlcPort,
    private readonly sink: EventSink,
  ) {
    const { rob, registers, fetchQueue } = core;
    this.size = rob;
    this.retireTicks = toTicks(core.retireCycles, core);
    this.slack = (registers === undefined ? rob : 0) - this.retireTicks;
    this.results = new Results(rob + REQUEST_SLOTS);
    this.fetches = new Results(fetchQueue + 1);
    this.fetchQueue = fetchQueue;
    this.spare = registers ?? NEVER;
    this.requestLife = Math.max(REQUEST_LIFE, 2 * rob);
    this.forgetsAt = this.requestLife;
  }

  get now(): number {
    return this.clearUntil - this.room;
  }

  get instructions(): number {
    return this.clearUpTo - this.room;
  }

  /** Whether nothing at all is in the way of so many instructions. */
  hasRoomFor(count: number): boolean {
    return count <= this.room;
  }

  /** Dispatches instructions that it has room for. */
  advance(count: number): void {
    this.room = (this.room - count) | 0;
  }

  /**
   * Dispatches up to `count` instructions, stopping at a total, a time or the sink. Says how many.
   * `hasRoomFor` keeps to that total and time too, until `interrupt`.
   */
  dispatch(count: number, limit: number, until: number): number {
    const { results, fetches } = this;
    let left = count;
    this.interrupt();
    while (left > 0 && this.instructions < limit && this.now < until && !this.sink.isBlocked) {
      const { instructions } = this;
      if (instructions >= this.forgetsAt) this.forget();
      if (instructions >= this.fullAt()) this.waitForOldest(results, this.retireTicks);
      else if (instructions >= fetches.blocksAt) this.waitForOldest(fetches, 0);
      else {
        const end = Math.min(this.fullAt(), fetches.blocksAt, this.forgetsAt, limit);
        this.setRoom(Math.min(end - instructions, until - this.now));
        const step = Math.min(left, this.room);
        this.advance(step);
        left -= step;
      }
    }
    return count - left;
  }

  /** Makes the next instruction go through `dispatch`. */
  interrupt(): void {
    this.setRoom(0);
  }

  /** The instruction dispatched last has a result. This clears a dependence that no longer matters. */
  complete(result: Moment): void {
    const { last, now } = this;
    const { time } = result;
    const dependence = this.llc.unlessCovered(result.dependence, now);
    result.dependence = dependence;
    // Retirement is in order, so a result that is there before an older one never blocks.
    const mayBlock = time > last.time && time >= now + this.slack;
    const isNewWait = dependence !== 0 && dependence !== last.dependence;
    last.raise(time, dependence);
    if (mayBlock || isNewWait) this.track(this.results, this.size - 1, time, dependence);
  }

  /** The instruction dispatched last takes physical registers: for its results, and for good. */
  rename(results: number, architectural: number): void {
    this.renamed += results;
    this.spare -= architectural;
    if (this.fullAt() === 0) this.interrupt();
  }

  /** The instruction dispatched last has to wait for its line. */
  fetch({ time, dependence }: Moment): void {
    if (this.fetchQueue === 0) this.waitFor(time, dependence);
    else this.track(this.fetches, this.fetchQueue, time, dependence);
  }

  /** Dispatch goes on no sooner than so many ticks after all lines have come. */
  waitForFetches(ticksMore: number): void {
    while (!this.fetches.isEmpty) this.waitForOldest(this.fetches, ticksMore);
  }

  /** Dispatch needs a value. */
  waitFor(time: number, dependence: number): void {
    this.interrupt();
    if (time > this.clearUntil) this.clearUntil = time;
    this.llc.waitFor(dependence, this.now);
  }

  private setRoom(room: number): void {
    this.clearUpTo += room - this.room;
    this.clearUntil += room - this.room;
    this.room = room | 0;
  }

  /** The instruction count at which the oldest result stops dispatch. */
  private fullAt(): number {
    const { results } = this;
    return this.renamed - results.renamedBefore < this.spare ? results.blocksAt : 0;
  }

  /** A result stops dispatch so many instructions after its own. */
  private track(queue: Results, distance: number, time: number, dependence: number): void {
    const blocksAt = this.instructions + distance;
    // Only instructions of very many lines fill a queue.
    if (queue.isFull) this.waitForOldest(queue, 0);
    queue.push(blocksAt, this.renamed, time, dependence);
    if (distance < this.room) this.setRoom(distance);
  }

  private waitForOldest(queue: Results, ticksMore: number): void {
    this.waitFor(queue.time + ticksMore, queue.dependence + ticksMore);
    queue.shift();
  }

  private forget(): void {
    this.llc.forget(this.forgetsUpTo);
    this.forgetsUpTo = this.llc.requests;
    this.forgetsAt += this.requestLife;
  }
}
