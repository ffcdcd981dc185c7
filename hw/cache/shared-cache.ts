import { arrayOf } from "../arrays/catalogue.js";
import { OldestOut } from "../arrays/oldest-out.js";
import { isGating } from "../commands/definition/partition.js";
import { allocationsOf } from "../commands/effects.js";
import type { Partition } from "../contract/command.js";
import type { MachineDescription } from "../contract/description.js";
import { type Geometry, geometryOf } from "../contract/geometry.js";
import type { Allocation } from "../contract/sample.js";
import { toTicks } from "../contract/ticks.js";
import { enforcers } from "../enforcement/catalogue.js";
import { withRule } from "../feasibility/rules.js";
import type { Transfers } from "../memory/transfers.js";
import { InstalledParts } from "../parts/installed.js";
import { Gates, type Resizable } from "../power/gates.js";
import { Sleeping } from "../power/sleeping.js";
import { PrefetchTracker } from "../prefetch/tracker.js";
import { adaptiveRuleOf } from "../replacement/catalogue.js";
import { ReplacementSwitch } from "../replacement/switch.js";
import type { Enforcement } from "../seams/enforcement.js";
import { Access, type Watcher, watchBoth } from "../seams/monitor.js";
import type { Organisation, Store } from "../seams/organisation.js";
import type { Replacement } from "../seams/replacement.js";
import { Origin, Request } from "../seams/request.js";
import { SetAssociative } from "../seams/set-associative.js";
import type { Random } from "../tables/random.js";
import { EMPTY, NONE } from "../tables/sentinels.js";
import { firstWays, TagArray } from "../tables/tag-array.js";
import { later } from "../timing/order.js";
import { LlcCounts } from "./llc-counts.js";
import { ReplacementRoster } from "./replacement-roster.js";

/** A cache that an inclusive LLC reaches back into. */
export interface Included {
  /** Drops the line, and says whether it was dirty. */
  invalidate(tag: number, high: number): boolean;
  holds(tag: number, high: number): boolean;
}

/**
 * The LLC. Its organisation finds and places the lines, and monitors look on. An access changes the
 * cache at once, and leaves in `lookupTicks` and `awaited` what its answer will take.
 */
export class SharedCache extends LlcCounts implements Resizable, Store {
  array: TagArray;
  replacement: Replacement;
  readonly gates: Gates;
  readonly latency: number;
  readonly enforcement: Enforcement | undefined;
  readonly organisation: Organisation;
  readonly request = new Request();
  /** Per core. */
  readonly origins: readonly Origin[];
  /** Per core; empty until the first partition. */
  allocations: readonly Allocation[] = [];
  /** Per core: the private caches of all cores in its address space. */
  readonly above: readonly Included[][];
  filledDirty = false;
  /** The transfer that the last access needs from memory, its own or an earlier one's; or NONE. */
  awaited = NONE;
  now = 0;
  /** A demand waits until this time, while ways are emptied or woken. */
  busyUntil = 0;

  /** The replacement policy in force. */
  rule: string;

  private watcher: Watcher | undefined = undefined;
  private prefetched: PrefetchTracker | undefined = undefined;
  private readonly roster: ReplacementRoster;
  private poweredSets: number | undefined = undefined;
  private readonly sleeping: Sleeping | undefined;
  private readonly writeBack: boolean;
  private readonly writeAllocate: boolean;
  private writesPromote: boolean;
  private readonly isInclusive: boolean;
  private readonly isExclusive: boolean;

  constructor(
    machine: MachineDescription,
    readonly memory: Transfers,
    readonly random: Random,
    readonly parts = new InstalledParts(machine),
  ) {
    super(machine);
    const { llc, cores, enforcement } = machine;
    this.array = new TagArray(geometryOf(llc, machine.line), { ...machine, ...llc });
    this.latency = toTicks(llc.latency, machine.core);
    this.gates = new Gates(this, llc, machine, random);
    this.origins = Array.from({ length: cores }, () => new Origin());
    const bySpace = Array.from({ length: cores }, (): Included[] => []);
    this.above = bySpace.map((_, core) => bySpace[this.array.spaces[core]]);
    this.writeBack = llc.writePolicy === "write-back";
    this.writeAllocate = llc.writeAllocate;
    this.writesPromote = llc.writesPromote || llc.replacement !== "lru";
    this.isInclusive = llc.inclusion === "inclusive";
    this.isExclusive = llc.inclusion === "exclusive";

    this.enforcement = enforcement && enforcers[enforcement].create(this);
    this.rule = llc.replacement;
    this.roster = new ReplacementRoster(this, (slot) => {
      const { owners, tags, highs } = this.array;
      this.begin(Access.Victim, owners[slot], tags[slot], highs[slot]);
    });
    this.replacement = this.enforcement?.replacement ?? this.roster.attach();
    const awake =
      this.enforcement?.organisation ??
      (llc.array === "set-associative"
        ? new SetAssociative(this, this.enforcement)
        : new OldestOut(this.array, arrayOf(this)));
    this.sleeping = Sleeping.around(awake, this);
    this.organisation = this.sleeping ?? awake;
  }

  get active(): Geometry {
    const { sets, ways } = this.gates.active;
    return { sets: this.poweredSets ?? sets, ways };
  }

  get ranking(): Replacement | undefined {
    return adaptiveRuleOf(withRule(this.machine, this.rule)) ? undefined : this.replacement;
  }

  /** It is there once a prefetcher has asked for it. */
  get prefetchTracker(): PrefetchTracker {
    this.prefetched ??= new PrefetchTracker(this, (slot) =>
      this.memory.isUnderWay(this.array.filledBy[slot], this.now),
    );
    return this.prefetched;
  }

  get lookupTicks(): number {
    return this.latency + this.organisation.delay;
  }

  get drainedAt(): number {
    return this.memory.timing.freeAt;
  }

  watch(watcher: Watcher): void {
    this.watcher = watchBoth(this.watcher, watcher);
  }

  /** Lets time pass to the end of an epoch. Gives the share of lines that was awake, if any sleep. */
  endEpoch(now: number): number | undefined {
    this.now = now;
    return this.sleeping?.takeAwakeShare();
  }

  /** Gives the ticks for which the change keeps the cache busy. */
  partition(command: Partition, now: number): number {
    this.now = now;
    const every = firstWays(this.array.ways);
    const layout = this.enforcement?.apply?.(command) ?? {};
    const { inUse = every, lost = [], busy = 0, allocations = allocationsOf(command) } = layout;
    const gates = isGating(command);
    this.allocations = allocations;
    const { enforcement } = this.machine;
    if (enforcement && enforcers[enforcement].takesResize) return busy;
    this.poweredSets = gates ? layout.setsInUse : undefined;
    return busy + this.gates.power(gates ? inUse : every, lost, now);
  }

  useRule(id: string): void {
    this.replacement = this.roster.use(id);
    this.rule = id;
    const { writesPromote, replacement } = this.machine.llc;
    this.writesPromote = writesPromote || replacement !== "lru" || id !== "lru";
  }

  read(core: number, tag: number, high: number, now: number): void {
    this.now = later(now, this.busyUntil);
    this.serve(Access.Demand, core, tag, high);
  }

  fill(core: number, tag: number, high: number, now: number): void {
    this.now = later(now, this.busyUntil);
    if (this.isExclusive) this.moveUp(Access.MoveUp, core, tag, high);
    else this.serve(Access.Demand, core, tag, high);
  }

  fillAhead(core: number, tag: number, high: number, now: number): void {
    this.now = later(now, this.busyUntil);
    if (this.isExclusive) this.moveUp(Access.Prefetch, core, tag, high);
    else this.serve(Access.Prefetch, core, tag, high);
  }

  /** For itself. Says false if the line was here already. */
  prefetch(core: number, tag: number, high: number, now: number): boolean {
    this.now = later(now, this.busyUntil);
    this.begin(Access.Prefetch, core, tag, high);
    const slot = this.organisation.find(core, tag, high);
    if (slot !== NONE) return false;
    this.found(slot);
    this.fetch(core, tag, high);
    return true;
  }

  write(core: number, tag: number, high: number, now: number): void {
    this.now = later(now, this.busyUntil);
    let slot = this.lookUp(Access.Demand, core, tag, high);
    this.awaited = NONE;
    if (slot === NONE && this.writeAllocate) slot = this.fetch(core, tag, high);
    if (slot !== NONE && this.writeBack) {
      this.dirty(slot);
      return;
    }
    const transfer = this.memory.write(core, tag, high, this.now);
    if (this.awaited === NONE) this.awaited = transfer;
  }

  takeVictim(core: number, tag: number, high: number, dirty: boolean, now: number): void {
    if (!dirty && !this.isExclusive) return;
    this.now = now;
    let slot = this.lookUp(Access.Victim, core, tag, high);
    if (slot === NONE && (this.writeAllocate || this.isExclusive)) {
      slot = this.allocate(core, tag, high, NONE);
    }
    if (!dirty) return;
    if (slot === NONE || !this.writeBack) this.sendDown(core, tag, high, now);
    else this.dirty(slot);
  }

  put(slot: number, core: number, tag: number, high: number, filledBy: number): void {
    if (this.array.tags[slot] !== EMPTY) this.evict(slot, this.now);
    this.array.place(slot, tag, high, core, filledBy);
    this.lines[core]++;
    this.enforcement?.placed?.(slot);
  }

  evict(slot: number, now: number): void {
    const { tags, highs, owners } = this.array;
    const tag = tags[slot];
    this.watcher?.evicted?.(slot);
    const isDirtyAbove = this.isInclusive && this.invalidateAbove(slot);
    if (this.remove(slot) || isDirtyAbove) this.sendDown(owners[slot], tag, highs[slot], now);
  }

  remove(slot: number): boolean {
    this.enforcement?.removed?.(slot);
    this.lines[this.array.owners[slot]]--;
    return this.array.remove(slot);
  }

  reassign(slot: number, core: number): void {
    this.lines[this.array.owners[slot]]--;
    this.lines[core]++;
    this.array.owners[slot] = core;
  }

  install(array: TagArray): void {
    this.array = array;
    this.replacement = this.roster.attach();
    // The lines that it keeps come in as write-backs do, from which no replacement policy learns.
    this.request.access = Access.Victim;
  }

  noteFill(set: number, way: number): void {
    this.replacement.fill(set, way);
    this.watcher?.filled?.(set, way);
  }

  override countsOf(core: number): ReturnType<LlcCounts["countsOf"]> {
    if (this.replacement instanceof ReplacementSwitch) this.replacement.passCountsOn();
    return super.countsOf(core);
  }

  isHeldAbove(slot: number): boolean {
    const { tags, highs, owners } = this.array;
    return this.above[owners[slot]].some((cache) => cache.holds(tags[slot], highs[slot]));
  }

  /** Says whether a private cache had the line dirty. */
  private invalidateAbove(slot: number): boolean {
    const { tags, highs, owners } = this.array;
    let isDirty = false;
    for (const cache of this.above[owners[slot]]) {
      if (cache.invalidate(tags[slot], highs[slot])) isDirty = true;
    }
    return isDirty;
  }

  private serve(event: Access, core: number, tag: number, high: number): void {
    const slot = this.lookUp(event, core, tag, high);
    if (slot === NONE) this.fetch(core, tag, high);
    else this.awaited = this.array.filledBy[slot];
  }

  private moveUp(event: Access, core: number, tag: number, high: number): void {
    const { memory } = this;
    const slot = this.lookUp(event, core, tag, high);
    this.filledDirty = slot === NONE ? memory.erases : this.remove(slot);
    this.awaited =
      slot === NONE ? memory.read(core, tag, high, this.now) : this.array.filledBy[slot];
  }

  private lookUp(event: Access, core: number, tag: number, high: number): number {
    this.begin(event, core, tag, high);
    const slot = this.organisation.find(core, tag, high);
    this.found(slot);
    return slot;
  }

  private begin(event: Access, core: number, tag: number, high: number): void {
    const { request } = this;
    request.access = event;
    request.core = core;
    request.tag = tag;
    request.high = high;
    request.origin = this.origins[core];
    request.isEarly = false;
  }

  /** Tells all who listen what the lookup at hand has found. */
  private found(slot: number): void {
    const { request, organisation } = this;
    const { access, core, tag, high } = request;
    if (access !== Access.Prefetch || this.machine.prefetch.monitored) {
      this.watcher?.observe(access, core, tag, high, slot);
    }
    if (access !== Access.Victim) this.count(access, core, slot === NONE ? 1 : 0);
    if (slot === NONE) this.replacement.miss?.(organisation.set);
    else if (access !== Access.Victim || this.writesPromote) organisation.hit(slot, core);
    if (slot === NONE || !request.isEarly) return;
    this.memory.read(core, tag, high, this.now);
    if (this.memory.erases) this.array.dirty[slot] = 1;
  }

  /** Reads a line from memory and gives its slot, or NONE if it passes by. */
  private fetch(core: number, tag: number, high: number): number {
    const { memory } = this;
    this.awaited = memory.writesFirst ? NONE : memory.read(core, tag, high, this.now);
    const slot = this.allocate(core, tag, high, this.awaited);
    if (memory.writesFirst) this.awaited = memory.read(core, tag, high, this.now);
    if (slot !== NONE) {
      this.array.filledBy[slot] = this.awaited;
      if (memory.erases) this.array.dirty[slot] = 1;
    } else if (memory.erases) this.sendDown(core, tag, high, this.now);
    return slot;
  }

  private allocate(core: number, tag: number, high: number, filledBy: number): number {
    const slot = this.organisation.victim(core, tag, high);
    if (slot === NONE) return NONE;
    this.put(slot, core, tag, high, filledBy);
    this.organisation.fill(slot, core);
    const { ways } = this.array;
    this.watcher?.filled?.((slot / ways) | 0, slot % ways);
    return slot;
  }

  private dirty(slot: number): void {
    this.array.dirty[slot] = 1;
    this.organisation.dirtied?.(slot);
  }

  private sendDown(owner: number, tag: number, high: number, now: number): void {
    this.counters[owner].writebacks++;
    this.memory.write(owner, tag, high, now);
  }
}
