import type { SharedCache } from "../../cache/shared-cache.js";
import type { MachineDescription } from "../../contract/description.js";
import { privateCycles } from "../../contract/latency.js";
import { toTicks } from "../../contract/ticks.js";
import { Kind } from "../../programs/references.js";
import type { RequestWatcher } from "../../seams/monitor.js";
import { NEVER, NONE } from "../../tables/sentinels.js";
import { REQUEST_SLOTS, SLOT_BITS } from "../../timing/events.js";
import { distanceOf, type Moment, requestOf } from "../../timing/moment.js";
import { later } from "../../timing/order.js";
import type { Pace } from "../../timing/pace.js";
import { Mshrs } from "./mshrs.js";

enum Field {
  Number,
  Kind,
  /** The earliest time at which it can issue, as far as that is known. */
  ReadyAt,
  /** From the answer that its address needs. */
  Distance,
  /** What the LLC adds to its issue time, and to the time at which memory answers. */
  LookupTicks,
  TicksAfterMemory,
  /** The transfer that it needs, and the range of those that it has caused. */
  Awaited,
  FirstTransfer,
  EndOfTransfers,
  NeedsMemory,
  /** When the LLC answers. It is NEVER until the request issues. */
  DoneAt,
  Count,
}

/**
 * One core's requests that the LLC has looked up. Each issues once its address is known and an MSHR is
 * free, which need not be in program order, and only then goes to memory.
 */
export class RequestQueue {
  readonly mshrs: Mshrs;
  /** The number of the last request, and of the oldest that has not issued. */
  last = 0;
  oldest = 1;
  nextIssueAt = NEVER;
  /** The time of the request that is being added or issued. */
  now = 0;
  /** When all loads that have issued are back in the core. */
  loadsDoneAt = 0;
  readonly watchers: RequestWatcher[] = [];
  /** The least time between two issues, under a limit on bandwidth. */
  gap = 0;
  private throttledUntil = 0;

  private readonly fields = new Float64Array(REQUEST_SLOTS * Field.Count);
  /** Per slot: a list of the requests whose addresses need its answer. */
  private readonly firstDependant = new Int16Array(REQUEST_SLOTS);
  private readonly lastDependant = new Int16Array(REQUEST_SLOTS);
  private readonly nextDependant = new Int16Array(REQUEST_SLOTS);
  /** A ring of the slots whose ready time is known, in the order of that time. */
  private readonly ready = new Int16Array(REQUEST_SLOTS);
  private first = 0;
  private readyCount = 0;
  /** What the private caches add to a load's answer, in the core's own ticks. */
  private readonly privateTicks: number;

  constructor(
    machine: MachineDescription,
    private readonly llc: SharedCache,
    private readonly pace: Pace,
  ) {
    this.mshrs = new Mshrs(machine.core.mshrs);
    this.privateTicks = toTicks(privateCycles(machine), machine.core);
  }

  /** Numbers the requests from 1 again. */
  restart(): void {
    this.last = 0;
    this.oldest = 1;
  }

  /** When the LLC answers a request, or NEVER if that has not issued. */
  doneAt(request: number): number {
    return this.fields[(request & SLOT_BITS) * Field.Count + Field.DoneAt];
  }

  needsMemory(request: number): boolean {
    return this.fields[(request & SLOT_BITS) * Field.Count + Field.NeedsMemory] === 1;
  }

  /** The MSHRs that are held or waited for. */
  busyAt(now: number): number {
    return this.mshrs.heldAt(now) + this.readyCount;
  }

  /** Takes the access that the LLC has just looked up. `hiddenTicks` of the lookup delay nothing. */
  add(kind: Kind, firstTransfer: number, hiddenTicks: number, needs: Moment): void {
    const { fields, llc, now } = this;
    const { memory, lookupTicks, awaited } = llc;
    const slot = ++this.last & SLOT_BITS;
    const at = slot * Field.Count;
    fields[at + Field.Number] = this.last;
    fields[at + Field.Kind] = kind;
    fields[at + Field.LookupTicks] = lookupTicks - hiddenTicks;
    fields[at + Field.TicksAfterMemory] = (llc.request.isEarly ? 0 : lookupTicks) - hiddenTicks;
    fields[at + Field.Awaited] = awaited;
    fields[at + Field.FirstTransfer] = firstTransfer;
    fields[at + Field.EndOfTransfers] = memory.next;
    fields[at + Field.NeedsMemory] = +memory.isUnderWay(awaited, now);
    fields[at + Field.DoneAt] = NEVER;
    this.firstDependant[slot] = NONE;
    if (this.watchers.length > 0) this.tellOfLookup(kind, requestOf(needs.dependence));
    this.schedule(slot, kind, needs);
  }

  /** A prefetch that the LLC has just looked up goes with the last request, or at once if that has issued. */
  addPrefetch(firstTransfer: number, now: number): void {
    const { fields, llc } = this;
    const at = (this.last & SLOT_BITS) * Field.Count;
    if (
      fields[at + Field.DoneAt] === NEVER &&
      fields[at + Field.EndOfTransfers] === firstTransfer
    ) {
      fields[at + Field.EndOfTransfers] = llc.memory.next;
      return;
    }
    llc.memory.start(firstTransfer, llc.memory.next, now);
    this.mshrs.holdUntil(llc.memory.doneAt(llc.awaited, now) + llc.lookupTicks);
    this.plan();
  }

  /** Issues the request whose time is `nextIssueAt`. */
  issueNext(): void {
    const slot = this.ready[this.first];
    this.first = (this.first + 1) & SLOT_BITS;
    this.readyCount--;
    this.now = this.nextIssueAt;
    this.issue(slot);
    this.plan();
  }

  /** Lets a request issue at a time, or later if it has a dependence. */
  private schedule(slot: number, kind: Kind, { time, dependence }: Moment): void {
    const { fields, now } = this;
    const at = (slot & SLOT_BITS) * Field.Count;
    const producer = requestOf(dependence) & SLOT_BITS;
    const distance = this.pace.ticksOf(distanceOf(dependence));
    const addressAt = dependence === 0 ? time : this.doneAt(producer) + distance;
    if (addressAt === NEVER) {
      fields[at + Field.ReadyAt] = time;
      fields[at + Field.Distance] = distance;
      this.addDependant(producer, slot);
      return;
    }
    const readyAt = later(time, addressAt);
    fields[at + Field.ReadyAt] = readyAt;
    const mayIssue = later(readyAt, this.throttledUntil) <= now;
    if (mayIssue && (kind === Kind.Fetch || this.mshrs.freeAt <= now)) this.issue(slot);
    else this.makeReady(slot);
    this.plan();
  }

  private issue(slot: number): void {
    const { fields, now } = this;
    const { memory } = this.llc;
    const at = (slot & SLOT_BITS) * Field.Count;
    const first = fields[at + Field.FirstTransfer];
    const end = fields[at + Field.EndOfTransfers];
    if (first < end) memory.start(first, end, now);
    const fetchedAt = memory.doneAt(fields[at + Field.Awaited], now);
    const doneAt = later(
      now + fields[at + Field.LookupTicks],
      fetchedAt + fields[at + Field.TicksAfterMemory],
    );
    fields[at + Field.DoneAt] = doneAt;

    const kind = fields[at + Field.Kind];
    const backAt = doneAt + this.pace.ticksOf(this.privateTicks);
    if (this.gap > 0) this.throttledUntil = now + this.gap;
    if (this.watchers.length > 0) this.tellOfIssue(at);
    if (kind !== Kind.Fetch) this.mshrs.holdUntil(backAt);
    if (kind === Kind.Load && backAt > this.loadsDoneAt) this.loadsDoneAt = backAt;
    if (this.firstDependant[slot] !== NONE) this.releaseDependants(slot);
    while (this.oldest <= this.last && this.doneAt(this.oldest) !== NEVER) this.oldest++;
  }

  private releaseDependants(slot: number): void {
    const { fields } = this;
    for (let next = this.firstDependant[slot]; next !== NONE; next = this.nextDependant[next]) {
      const at = next * Field.Count;
      const addressAt = this.doneAt(slot) + fields[at + Field.Distance];
      fields[at + Field.ReadyAt] = later(addressAt, fields[at + Field.ReadyAt]);
      this.makeReady(next);
    }
  }

  private tellOfLookup(kind: Kind, needs: number): void {
    for (const watcher of this.watchers) watcher.lookedUp?.(this.last, kind, needs);
  }

  private tellOfIssue(at: number): void {
    const { fields, now } = this;
    for (const watcher of this.watchers) {
      watcher.issued(
        fields[at + Field.Number],
        fields[at + Field.Kind],
        now,
        fields[at + Field.DoneAt],
      );
    }
  }

  private addDependant(producer: number, slot: number): void {
    if (this.firstDependant[producer] === NONE) this.firstDependant[producer] = slot;
    else this.nextDependant[this.lastDependant[producer]] = slot;
    this.lastDependant[producer] = slot;
    this.nextDependant[slot] = NONE;
  }

  private makeReady(slot: number): void {
    const { fields, ready, first } = this;
    const time = fields[slot * Field.Count + Field.ReadyAt];
    let place = this.readyCount++;
    for (; place > 0; place--) {
      const before = ready[(first + place - 1) & SLOT_BITS];
      if (fields[before * Field.Count + Field.ReadyAt] <= time) break;
      ready[(first + place) & SLOT_BITS] = before;
    }
    ready[(first + place) & SLOT_BITS] = slot;
  }

  private plan(): void {
    const at = this.ready[this.first] * Field.Count;
    const freeAt = later(this.mshrs.freeAt, this.throttledUntil);
    this.nextIssueAt =
      this.readyCount === 0 ? NEVER : later(this.fields[at + Field.ReadyAt], freeAt);
  }
}
