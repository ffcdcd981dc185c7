import type { SharedCache } from "../../cache/shared-cache.js";
import type { MachineDescription } from "../../contract/description.js";
import { Reach } from "../../prefetch/prefetcher.js";
import { Prefetching, type Target } from "../../prefetch/prefetching.js";
import { Kind } from "../../programs/references.js";
import type { Origin } from "../../seams/request.js";
import { mix } from "../../tables/random.js";
import { NEVER, NONE } from "../../tables/sentinels.js";
import type { WaitOp } from "../../timing/event-sink.js";
import { Op } from "../../timing/events.js";
import { distanceOf, Moment, requestOf } from "../../timing/moment.js";
import { later } from "../../timing/order.js";
import { Pace } from "../../timing/pace.js";
import { RequestQueue } from "./request-queue.js";

/**
 * Plays one core's events against the LLC and memory. All that it keeps of the core is `delay`: how far
 * dispatch is behind the first stage's base time.
 */
export class SecondStage {
  delay = 0;
  readonly pace = new Pace();
  /** Flips bits in the upper half of each address, so that no program finds the lines of one before it. */
  space = 0;
  /** For all of the core's prefetchers. */
  readonly reach = new Reach();
  /** Dispatch needs a request that has not issued, so nobody knows yet when it goes on. */
  isWaiting = false;
  readonly queue: RequestQueue;
  /**
   * To be set before each event: the time of its dispatch, a request's origin, and when that could leave the
   * core. For a wait, `needs` has its base time. As arguments, the engine would have to box the times.
   */
  now = 0;
  readonly origin: Origin;
  readonly needs = new Moment();
  readonly prefetching: Prefetching | undefined;

  /** The last wait: what for, at which base time, and the stall that it has caused. */
  private op: WaitOp | Op.End = Op.Wait;
  private awaited = 0;
  private distance = 0;
  private base = 0;
  private stalledFrom = 0;
  private stalledUntil = 0;
  private isForMemory = false;
  private llcTicks = 0;
  private memoryTicks = 0;

  constructor(
    machine: MachineDescription,
    private readonly llc: SharedCache,
    private readonly core: number,
  ) {
    this.queue = new RequestQueue(machine, llc, this.pace);
    this.origin = llc.origins[core];
    const prefetcher = llc.parts.prefetcherAt("llc");
    this.prefetching =
      prefetcher && new Prefetching(llc, core, [this.target()], prefetcher, core, this, machine);
  }

  /** The machine's time at a base time of the first stage. */
  timeOf(base: number): number {
    return this.pace.ticksOf(base) + this.delay;
  }

  /** The last base time that is not after a time of the machine. */
  baseBy(time: number): number {
    return this.pace.ownWithin(time - this.delay);
  }

  /** The LLC, as a prefetcher fills it for this core. */
  target(): Target {
    const { llc, core, queue } = this;
    return {
      prefetchTracker: llc.prefetchTracker,
      prefetch: (tag, high, now) => {
        const first = llc.memory.next;
        llc.memory.isHolding = true;
        const isFetched = llc.prefetch(core, tag, high, now);
        llc.memory.isHolding = false;
        if (isFetched) queue.addPrefetch(first, now);
        return isFetched;
      },
    };
  }

  /** For a new program, whose base time starts at this time. All requests so far must have issued. */
  restart(program: number, time: number): void {
    this.space = mix(program);
    this.delay = time;
    this.queue.restart();
  }

  /** `remoteTicks` is what other cores' caches add to its answer. */
  request(op: Op, tag: number, ownHigh: number, remoteTicks = 0): void {
    const { llc, core, queue, needs, now } = this;
    const high = ownHigh ^ this.space;
    if (op >= Op.WriteBack) {
      llc.takeVictim(core, tag, high, op === Op.WriteBack, now);
      return;
    }
    const { memory } = llc;
    const { kind } = this.origin;
    const first = memory.next;
    memory.isHolding = true;
    if (op === Op.Fill) llc.fill(core, tag, high, now);
    else if (op === Op.Read) llc.read(core, tag, high, now);
    else if (op === Op.Write) llc.write(core, tag, high, now);
    else llc.fillAhead(core, tag, high, now);
    memory.isHolding = false;
    // The front end is pipelined, which hides the latency of the first level that a fetch reaches.
    const hiddenTicks = kind === Kind.Fetch && op === Op.Read ? llc.latency : 0;
    // The window no more waits for a prefetch than for a store.
    needs.time = later(needs.time, later(now, llc.busyUntil));
    queue.now = now;
    queue.add(op === Op.FillAhead ? Kind.Store : kind, first, hiddenTicks - remoteTicks, needs);
    this.prefetching?.issue(now, queue);
  }

  /** A store's request that only the directory answers. */
  upgrade(remoteTicks: number): void {
    const { llc, queue, needs, now } = this;
    llc.awaited = NONE;
    needs.time = later(needs.time, now);
    queue.now = now;
    queue.add(Kind.Store, llc.memory.next, llc.lookupTicks - llc.latency - remoteTicks, needs);
  }

  wait(op: WaitOp | Op.End): void {
    const { queue } = this;
    const { time, dependence } = this.needs;
    this.op = op;
    this.awaited = requestOf(dependence);
    this.distance = this.pace.ticksOf(distanceOf(dependence));
    this.base = time;
    this.stalledFrom = this.timeOf(time);
    this.stalledUntil = this.stalledFrom;
    this.isForMemory = queue.needsMemory(op === Op.End ? queue.last : this.awaited);
    queue.now = 0;
    this.resume();
  }

  /** Waits until all requests have issued, all loads are back, and a last value is there. */
  drain(dependence: number, base: number): void {
    this.needs.set(base, dependence);
    this.wait(Op.End);
  }

  issueNext(): void {
    this.queue.issueNext();
    if (this.isWaiting) this.resume();
  }

  /** The ticks of stall up to a time that is not before the last wait. */
  stallsBy(time: number): Record<"llc" | "memory", number> {
    const stalls = { llc: this.llcTicks, memory: this.memoryTicks };
    // A wait whose end is not known lasts at least until the next request issues.
    const lastsUntil = this.isWaiting ? this.queue.nextIssueAt : this.stalledUntil;
    const end = Math.max(this.stalledFrom, Math.min(time, lastsUntil));
    stalls[this.isForMemory ? "memory" : "llc"] += end - this.stalledUntil;
    return stalls;
  }

  /** Ends the wait if it can. The queue's time is that of the issue that may have allowed this. */
  private resume(): void {
    const { queue, op, stalledFrom } = this;
    const at =
      op === Op.Wait && this.awaited !== 0
        ? queue.doneAt(this.awaited) + this.distance
        : this.resumesAfterIssues();
    this.isWaiting = at === NEVER;
    if (this.isWaiting || at <= stalledFrom) return;
    this.stalledUntil = at;
    if (this.isForMemory) this.memoryTicks += at - stalledFrom;
    else this.llcTicks += at - stalledFrom;
    this.delay = later(this.delay, at - this.pace.ticksOf(this.base));
  }

  private resumesAfterIssues(): number {
    const { queue, op, awaited } = this;
    if (op === Op.Wait) return 0;
    if (op === Op.WaitForIssue) return queue.oldest > awaited ? queue.now : NEVER;
    const valueAt = awaited === 0 ? 0 : queue.doneAt(awaited) + this.distance;
    return queue.oldest > queue.last ? Math.max(queue.now, valueAt, queue.loadsDoneAt) : NEVER;
  }
}
