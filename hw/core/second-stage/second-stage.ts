import type { SharedCache } from "../../cache/shared-cache.js";
import type { MachineDescription } from "../../contract/description.js";
import { Prefetching, type Target } from "../../prefetch/prefetching.js";
import { Kind } from "../../programs/references.js";
import type { Origin } from "../../seams/request.js";
import { Op, type WaitOp } from "../../timing/events.js";
import { distanceOf, requestOf } from "../../timing/moment.js";
import { RequestQueue } from "./request-queue.js";

const NEVER = Number.POSITIVE_INFINITY;

/**
 * Plays one core's events against the LLC and memory. All that it keeps of the core is `delay`: how far
 * dispatch is behind the first stage's base time.
 */
export class SecondStage {
  delay = 0;
  /** Dispatch needs a request that has not issued, so nobody knows yet when it goes on. */
  isWaiting = false;
  readonly queue: RequestQueue;
  /** To be set before each request. */
  readonly origin: Origin;
  readonly prefetching: Prefetching | undefined;

  /** The last wait: what for, at which base time, and the stall that it has caused. */
  private op: WaitOp | Op.End = Op.Wait;
  private dependence = 0;
  private base = 0;
  private stalledFrom = 0;
  private stalledUntil = 0;
  private cause: "llc" | "memory" = "llc";
  private llcTicks = 0;
  private memoryTicks = 0;

  constructor(
    machine: MachineDescription,
    private readonly llc: SharedCache,
    private readonly core: number,
  ) {
    this.queue = new RequestQueue(machine, llc);
    this.origin = llc.origins[core];
    const prefetcher = llc.parts.prefetcherAt("llc");
    this.prefetching =
      prefetcher &&
      new Prefetching(llc, core, [this.target()], prefetcher, core, this.origin, machine);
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

  /** A request that is dispatched at one time, and could leave the core at another but for its dependence. */
  request(
    op: Op,
    tag: number,
    high: number,
    now: number,
    readyAt: number,
    dependence: number,
  ): void {
    const { llc, core, queue } = this;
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
    queue.add(op === Op.FillAhead ? Kind.Store : kind, first, now, hiddenTicks);
    queue.schedule(Math.max(now, readyAt, llc.busyUntil), dependence, now);
    this.prefetching?.issue(now, queue);
  }

  wait(op: WaitOp | Op.End, dependence: number, base: number): void {
    const { queue } = this;
    const request = op === Op.End ? queue.last : requestOf(dependence);
    this.op = op;
    this.dependence = dependence;
    this.base = base;
    this.stalledFrom = base + this.delay;
    this.stalledUntil = this.stalledFrom;
    this.cause = queue.needsMemory(request) ? "memory" : "llc";
    this.resume(0);
  }

  /** Waits until all requests have issued, all loads are back, and a last value is there. */
  drain(dependence: number, base: number): void {
    this.wait(Op.End, dependence, base);
  }

  issueNext(): void {
    const now = this.queue.nextIssueAt;
    this.queue.issueNext();
    if (this.isWaiting) this.resume(now);
  }

  /** The ticks of stall up to a time that is not before the last wait. */
  stallsBy(time: number): Record<"llc" | "memory", number> {
    const stalls = { llc: this.llcTicks, memory: this.memoryTicks };
    // A wait whose end is not known lasts at least until the next request issues.
    const lastsUntil = this.isWaiting ? this.queue.nextIssueAt : this.stalledUntil;
    const end = Math.max(this.stalledFrom, Math.min(time, lastsUntil));
    stalls[this.cause] += end - this.stalledUntil;
    return stalls;
  }

  /** Ends the wait if it can. `now` is the time of the issue that may have allowed that. */
  private resume(now: number): void {
    const at = this.resumesAt(now);
    this.isWaiting = at === NEVER;
    if (this.isWaiting || at <= this.stalledFrom) return;
    this.stalledUntil = at;
    if (this.cause === "llc") this.llcTicks += at - this.stalledFrom;
    else this.memoryTicks += at - this.stalledFrom;
    this.delay = Math.max(this.delay, at - this.base);
  }

  private resumesAt(now: number): number {
    const { queue, op, dependence } = this;
    const request = requestOf(dependence);
    if (op === Op.WaitForIssue) return queue.oldest > request ? now : NEVER;
    const valueAt = request === 0 ? 0 : queue.doneAt(request) + distanceOf(dependence);
    if (op === Op.Wait) return valueAt;
    return queue.oldest > queue.last ? Math.max(now, valueAt, queue.loadsDoneAt) : NEVER;
  }
}
