import { byPrivateLevel, type Hierarchy } from "../cache/hierarchy.js";
import type { PrivateCache } from "../cache/private-cache.js";
import type { SharedCache } from "../cache/shared-cache.js";
import type { Directory } from "../coherence/directory.js";
import type { MachineDescription, PrivateLevel } from "../contract/description.js";
import type { Geometry } from "../contract/geometry.js";
import type { PrefetchCounts } from "../contract/sample.js";
import { Prefetching, type Target } from "../prefetch/prefetching.js";
import { PrefetchTracker } from "../prefetch/tracker.js";
import type { Program } from "../programs/references.js";
import { NEVER, NONE } from "../tables/sentinels.js";
import type { EventSink, WaitOp } from "../timing/event-sink.js";
import { type Op, REQUEST_SLOTS } from "../timing/events.js";
import { distanceOf, Moment, requestOf } from "../timing/moment.js";
import { Stop, Turn } from "../timing/turn.js";
import { CoherentPort } from "./coherent-port.js";
import { Core } from "./core.js";
import { FirstStage } from "./first-stage/first-stage.js";
import { Tally } from "./segment.js";
import { writeTally } from "./tally.js";

interface Wait {
  readonly op: WaitOp;
  readonly dependence: number;
  readonly base: number;
}

/**
 * A core whose stages take turns, event by event. The LLC, the time and commands can then change what
 * its private caches do, and monitors can watch those.
 */
export class CoupledCore extends Core implements EventSink {
  override readonly caches: Hierarchy;
  private readonly first: FirstStage;
  private readonly coherent: CoherentPort | undefined;
  private readonly prefetching: Prefetching | undefined;
  /** The first stage's waits that the second stage has not played yet. */
  private readonly waits: Wait[] = [];
  private turn = new Turn();
  /** The last limit up to which the first stage has run all instructions to their ends. */
  private stoppedAt = NONE;
  private hasNewBatch = false;
  /** The time of the access that is leaving the L1s, and when it could issue. */
  private now = 0;
  private readonly issue = new Moment();

  constructor(
    machine: MachineDescription,
    llc: SharedCache,
    index: number,
    private readonly programs: readonly Program[],
    seed: number,
    directory?: Directory,
  ) {
    super(machine, llc, index);
    const coherent =
      directory &&
      new CoherentPort(directory, machine.line, this.second, (tag, high, now) =>
        llc.takeVictim(index, tag, high, true, now),
      );
    this.coherent = coherent;
    this.first = new FirstStage(machine, this, seed, undefined, coherent);
    this.caches = this.first.caches;
    coherent?.sharer.attach([this.caches.l1d, this.caches.l2]);
    const { l2, l1i, l1d } = this.caches;
    const { second } = this;
    for (const cache of [l2, l1i, l1d].filter((each) => each !== undefined))
      llc.above[index].push({
        invalidate: (tag, high) => cache.invalidate(tag, high ^ second.space),
        holds: (tag, high) => cache.holds(tag, high ^ second.space),
      });
    const prefetcher = llc.parts.prefetcherAt("l2");
    if (!l2 || !prefetcher) return;
    const { prefetchTracker, prefetch } = second.target();
    const inLlc: Target = {
      prefetchTracker,
      prefetch: (tag, high, now) => prefetch(tag, high ^ second.space, now),
    };
    const targets = [this.targetIn(l2), inLlc];
    this.prefetching = new Prefetching(
      l2,
      0,
      targets,
      prefetcher,
      index,
      { origin: this.first.origin, reach: second.reach },
      machine,
    );
  }

  get instructions(): number {
    return this.first.instructions;
  }

  get isBlocked(): boolean {
    return this.waits.length > 0;
  }

  get filledDirty(): boolean {
    return this.llc.filledDirty;
  }

  protected get base(): number {
    return this.first.now;
  }

  nextAt(limit: number): number {
    return Math.min(this.second.queue.nextIssueAt, this.dispatchAt(limit));
  }

  run(turn: Turn): Stop {
    const stop = this.play(turn);
    turn.nextAt = this.nextAt(turn.limit);
    return stop;
  }

  catchUp(): void {}

  active(): Partial<Record<PrivateLevel, Geometry>> {
    return byPrivateLevel(this.caches, ({ gates }) => gates.active);
  }

  resize(level: PrivateLevel, size: Geometry, now: number): number {
    this.now = now;
    // A core that runs a cache-filtered trace has no private caches to resize.
    return this.second.pace.ticksOf(this.caches[level]?.gates.resize(size, now) ?? 0);
  }

  mayRequest(): boolean {
    const { turn, time } = this;
    const isInTurn = time <= turn.horizon && time < this.second.queue.nextIssueAt;
    if (!isInTurn || this.isBlocked || turn.requests === 0) return false;
    turn.requests--;
    this.now = time;
    this.second.now = time;
    return true;
  }

  request(op: Op, tag: number, high: number, issue: Moment): void {
    const { second } = this;
    second.origin.kind = this.first.origin.kind;
    second.origin.pc = this.first.origin.pc;
    second.now = this.now;
    second.needs.set(second.timeOf(issue.time), issue.dependence);
    if (this.coherent) this.coherent.request(op, tag, high);
    else second.request(op, tag, high);
  }

  wait(op: WaitOp, dependence: number): void {
    this.waits.push({ op, dependence, base: this.base });
  }

  loaded({ time, dependence }: Moment): void {
    this.issue.set(time, dependence);
    this.prefetching?.issue(this.now, this.second.queue);
  }

  override counts(time: number): ReturnType<Core["counts"]> {
    const { coherent } = this;
    return { ...super.counts(time), ...(coherent && { coherence: { ...coherent.sharer.counts } }) };
  }

  protected restart(): void {
    this.first.restart();
    this.stoppedAt = NONE;
    this.hasNewBatch = false;
  }

  protected async load(): Promise<boolean> {
    const batch = await this.programs[this.program].next();
    if (batch) this.first.load(batch);
    this.hasNewBatch = batch !== undefined;
    return this.hasNewBatch;
  }

  protected tally(): Float64Array {
    const tally = new Float64Array(Tally.Count);
    writeTally(this.first, tally, 0);
    return tally;
  }

  protected override prefetches(): Partial<Record<"l2" | "llc", PrefetchCounts>> {
    const { prefetching } = this;
    return { ...(prefetching && { l2: { ...prefetching.counters } }), ...super.prefetches() };
  }

  private play(turn: Turn): Stop {
    const { first, second, waits } = this;
    const { queue } = second;
    this.turn = turn;
    // The first stage goes on as if its batch had not ended, so that batch sizes change no count.
    let stop = this.hasNewBatch ? this.runFirstStage() : undefined;
    this.hasNewBatch = false;
    while (stop === undefined) {
      const dispatchAt = this.dispatchAt(turn.limit);
      if (queue.nextIssueAt <= dispatchAt) {
        if (queue.nextIssueAt > turn.horizon) return Stop.Paused;
        second.issueNext();
        continue;
      }
      if (waits.length > 0) {
        if (dispatchAt - 1 > turn.horizon) return Stop.Paused;
        const [{ op, dependence, base }] = waits.splice(0, 1);
        second.needs.set(base, dependence);
        second.wait(op);
        continue;
      }
      if (this.stoppedAt === turn.limit) {
        // Its counts are read at a stop, and other cores' evictions until then are part of them.
        if (dispatchAt > turn.horizon) return Stop.Paused;
        if (!turn.drains || this.drainedAt === turn.limit) return Stop.AtLimit;
        this.drain(first.lastTime, first.lastDependence);
        continue;
      }
      stop = this.runFirstStage();
    }
    return stop;
  }

  /** Gives undefined if the second stage has more to do in this turn. */
  private runFirstStage(): Stop | undefined {
    const { second, turn } = this;
    const stop = this.first.run(turn.limit, second.baseBy(turn.until - 1) + 1);
    const hasEnded = this.isBetweenPasses && this.instructions === turn.limit;
    if (stop === Stop.Starved && !hasEnded) return stop;
    if (stop === Stop.Paused) {
      return this.isBlocked || second.queue.nextIssueAt <= this.time ? undefined : stop;
    }
    this.stoppedAt = turn.limit;
    return undefined;
  }

  /** A stop belongs to the tick that ends at its time. */
  private dispatchAt(limit: number): number {
    const { second, waits } = this;
    if (second.isWaiting) return NEVER;
    if (waits.length > 0) return second.timeOf(waits[0].base);
    return this.time - (this.stoppedAt === limit ? 1 : 0);
  }

  /** A prefetch into the L2 can issue when the load that asked for it can. */
  private targetIn(l2: PrivateCache): Target {
    const at = new Moment();
    return {
      prefetchTracker: new PrefetchTracker(l2, (slot) =>
        this.isUnderWay(l2.arrivals.dependenceOf(slot), l2.latency),
      ),
      prefetch: (tag, high) => {
        at.set(this.issue.time, this.issue.dependence);
        return l2.prefetch(tag, high, at);
      },
    };
  }

  /** Whether a line with this dependence is not there by the end of a lookup that starts now. */
  private isUnderWay(dependence: number, lookupTicks: number): boolean {
    const { queue, pace } = this.second;
    const request = requestOf(dependence);
    const isKnown = request > Math.max(0, queue.last - REQUEST_SLOTS);
    return (
      isKnown &&
      queue.doneAt(request) + pace.ticksOf(distanceOf(dependence) - lookupTicks) > this.now
    );
  }
}
