import type { CoreDescription } from "../contract/description.js";
import { type EventSink, REQUEST_SLOTS } from "./events.js";
import type { LlcPort } from "./llc-port.js";
import { Moment } from "./moment.js";
import { Results } from "./results.js";
import { toTicks } from "./ticks.js";

const NEVER = Number.POSITIVE_INFINITY;

/** A request is taken as answered once it is between one and two times so many instructions old. */
const REQUEST_LIFE = 4096;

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
  private readonly retireTicks: number;
  /** A result that is there within so many ticks cannot hold up dispatch. */
  private readonly slack: number;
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
    const { results, fetches } = this;
    let left = count;
    while (left > 0 && this.instructions < limit && this.now < until && !this.sink.isBlocked) {
      if (this.instructions >= this.forgetsAt) this.forget();
      const fullAt = this.fullAt();
      this.clearUpTo = Math.min(fullAt, fetches.blocksAt, this.forgetsAt);
      if (this.instructions >= this.clearUpTo) {
        if (this.instructions >= fullAt) this.waitForOldest(results, this.retireTicks);
        else this.waitForOldest(fetches, 0);
        continue;
      }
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
    const mayBlock = time > last.time && time >= now + this.slack;
    last.raise(time, dependence);
    if (mayBlock || dependence !== 0) this.track(this.results, this.size - 1, time, dependence);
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
    if (time > this.now) this.now = time;
    this.llc.waitFor(dependence, this.now);
    this.interrupt();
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
    if (blocksAt < this.clearUpTo) this.clearUpTo = blocksAt;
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
