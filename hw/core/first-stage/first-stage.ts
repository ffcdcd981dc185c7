import { Hierarchy } from "../../cache/hierarchy.js";
import type { PrivateCache } from "../../cache/private-cache.js";
import type { MachineDescription } from "../../contract/description.js";
import { toTicks } from "../../contract/ticks.js";
import { usersOfPcs } from "../../feasibility/rules.js";
import { Kind, References } from "../../programs/references.js";
import { Origin } from "../../seams/request.js";
import { NONE } from "../../tables/sentinels.js";
import type { EventSink } from "../../timing/events.js";
import { Moment } from "../../timing/moment.js";
import { Stop } from "../../timing/turn.js";
import { Translation } from "../paging/translation.js";
import { FrontEnd } from "./front-end.js";
import { LlcPort } from "./llc-port.js";
import { Ports } from "./ports.js";
import { Registers } from "./registers.js";
import { StoreQueue } from "./store-queue.js";
import { Window } from "./window.js";

/** How far the instruction at hand has been worked out. */
enum Progress {
  Dispatched,
  /** It has had a load that hit, and nothing else. */
  Loaded,
  Started,
}

/**
 * Runs every instruction of a program through the branch predictor, the dataflow, the TLBs and the
 * private caches. It knows nothing of the LLC, and tells its sink of the requests and the waits.
 */
export class FirstStage {
  readonly window: Window;
  readonly caches: Hierarchy;
  readonly origin = new Origin();
  readonly frontEnd: FrontEnd;

  private readonly llc: LlcPort;
  private readonly registers = new Registers();
  private readonly stores: StoreQueue;
  private readonly loadPorts: Ports | undefined;
  private readonly translation: Translation | undefined;

  private readonly line: number;
  private readonly cycle: number;
  private readonly forwardTicks: number;
  private readonly hasFewRegisters: boolean;

  /** Of the instruction at hand: when its operands and its result are ready, and one of its accesses. */
  private readonly operands = new Moment();
  private readonly result = new Moment();
  private readonly access = new Moment();
  private readonly issue = new Moment();
  private sources = 0;
  private progress = Progress.Dispatched;
  /** Nothing but its line can delay a load that has no operands, and a hit cannot fill the window. */
  private mayPutOffLoads: boolean;

  private batch = new References(0);
  private cursor = 0;
  /** Of the record under the cursor, before a pause. */
  private instructionsDone = 0;
  private linesDone = 0;

  constructor(
    machine: MachineDescription,
    private readonly sink: EventSink,
    seed: number,
    private readonly needsPcs = usersOfPcs(machine).length > 0,
  ) {
    const { core } = machine;
    this.llc = new LlcPort(sink, machine.llc.inclusion === "exclusive");
    this.window = new Window(core, this.llc, sink);
    this.caches = new Hierarchy(machine, this.llc, seed);
    this.stores = new StoreQueue(core, this.llc);
    this.frontEnd = new FrontEnd(machine, this.window, this.llc);
    this.translation = Translation.of(machine, this.caches.dataSide, seed);
    this.line = machine.line;
    this.cycle = toTicks(1, core);
    this.loadPorts =
      core.loadPorts === undefined ? undefined : new Ports(core.loadPorts, this.cycle);
    this.forwardTicks = toTicks(core.forwardCycles, core);
    this.hasFewRegisters = core.registers !== undefined;
    this.mayPutOffLoads =
      !this.translation &&
      !this.loadPorts &&
      core.fetchQueue === 0 &&
      this.caches.dataSide.latency < this.window.slack;
  }

  /** The dependence of the moment at which all instructions so far are done, if that still matters. */
  get lastDependence(): number {
    const { last, now } = this.window;
    return this.llc.unlessCovered(last.dependence, now);
  }

  load(batch: References): void {
    this.batch = batch;
    this.cursor = 0;
  }

  /** Runs up to an instruction count and a base time, or until the sink says to pause. */
  run(limit: number, until: number): Stop {
    const { batch, window, line } = this;
    const { kinds, lows, highs, sizes, instructions, areRefetches, sources, destinations } = batch;
    const { length } = batch;
    const { l1i, l1d } = this.caches;
    const isPlain = this.translation === undefined && l1i !== undefined && l1d !== undefined;
    let done = this.instructionsDone;
    window.interrupt();
    for (let at = this.cursor; at < length; at++, done = 0) {
      const startsPlain = instructions[at] > 0 && (sources[at] | destinations[at] | done) === 0;
      if (startsPlain && this.mayPutOffLoads) {
        at = this.passPlainHits(at);
        if (at === length) break;
      }
      const kind = kinds[at];
      const count = instructions[at];
      if (count > done) {
        let reached = count;
        if (window.hasRoomFor(count - done)) window.advance(count - done);
        else reached = done + this.dispatch(at, count - done, limit, until);
        if (l1i !== undefined) l1i.counters.accesses += (reached - done) * areRefetches[at];
        if (reached < count) {
          return this.pause(at, reached, window.instructions >= limit ? Stop.AtLimit : Stop.Paused);
        }
        this.sources = sources[at];
        this.progress = Progress.Dispatched;
      }
      // Nearly all accesses lie in one line, and are spared the general path.
      if (isPlain && kind <= Kind.Store && (lows[at] & (line - 1)) + sizes[at] <= line) {
        const tag = lows[at] | (line - 1);
        const slot = (kind === Kind.Fetch ? l1i : l1d).tryHit(tag, highs[at], kind === Kind.Store);
        if (slot === NONE) {
          this.startAccess(kind);
          if (!this.leaveL1(kind, at, tag, highs[at])) return this.pause(at, count, Stop.Paused);
        } else if (kind === Kind.Load) this.startLoad(at, l1d, slot);
        else if (kind === Kind.Store) this.enterStore(at);
      } else if (kind === Kind.Branch) this.resolve(at);
      else if ((kind <= Kind.Store || kind === Kind.WriteBack) && !this.accessEachLine(kind, at)) {
        return this.pause(at, count, Stop.Paused);
      }
      if (destinations[at] !== 0) this.finish(destinations[at]);
    }
    // An instruction's data may come in the next batch.
    if (this.needsPcs && this.cursor < length) this.notePc(length - 1);
    return this.pause(length, 0, Stop.Starved);
  }

  /**
   * Passes over hits that have no registers, as nearly all records of a din trace are, and gives the next
   * record. Such a load delays nothing, unless its line is still on its way.
   */
  private passPlainHits(from: number): number {
    const { window, line, stores, llc, batch } = this;
    const { kinds, lows, highs, sizes, instructions, areRefetches, sources, destinations } = batch;
    const { l1i, l1d } = this.caches;
    if (l1i === undefined || l1d === undefined) return from;
    const { arrivals, latency } = l1d;
    const { length } = batch;
    let progress = this.progress;
    let refetches = 0;
    this.sources = 0;
    let at = from;
    for (; at < length; at++) {
      const kind = kinds[at];
      const count = instructions[at];
      if (kind > Kind.Refetch || (sources[at] | destinations[at]) !== 0) break;
      if (!window.hasRoomFor(count)) break;
      let slot = NONE;
      if (kind !== Kind.Refetch) {
        const low = lows[at];
        if ((low & (line - 1)) + sizes[at] > line) break;
        const cache = kind === Kind.Fetch ? l1i : l1d;
        slot = cache.tryHit(low | (line - 1), highs[at], kind === Kind.Store);
        if (slot === NONE) break;
      }
      if (count > 0) {
        window.advance(count);
        refetches += count * areRefetches[at];
        progress = Progress.Dispatched;
      }
      if (kind === Kind.Load) {
        const { now } = window;
        const hasArrived =
          arrivals.timeOf(slot) <= now + latency &&
          llc.unlessCovered(arrivals.dependenceOf(slot), now) === 0;
        if (hasArrived && progress !== Progress.Started) {
          progress = Progress.Loaded;
          window.last.raise(now + latency, 0);
        } else {
          this.progress = progress;
          this.startLoad(at, l1d, slot);
          progress = Progress.Started;
        }
      } else if (kind === Kind.Store && stores.enter()) window.interrupt();
    }
    l1i.counters.accesses += refetches;
    this.progress = progress;
    return at;
  }

  private pause(cursor: number, instructionsDone: number, stop: Stop): Stop {
    this.cursor = cursor;
    this.instructionsDone = instructionsDone;
    return stop;
  }

  private dispatch(at: number, count: number, limit: number, until: number): number {
    const { frontEnd, batch } = this;
    if (frontEnd.predictor.needsTarget) {
      frontEnd.arriveAt(batch.kinds[at] === Kind.Fetch ? batch.lows[at] : undefined);
    }
    return this.window.dispatch(count, limit, until);
  }

  /** Works out `operands` and `result`. Most instructions of a trace without registers never need them. */
  private start(): void {
    const { operands, sources, progress } = this;
    if (progress === Progress.Started) return;
    this.progress = Progress.Started;
    operands.set(this.window.now, 0);
    if (this.frontEnd.isBehind) this.frontEnd.delay(operands);
    if (sources !== 0) {
      this.registers.read(sources, operands);
      if (this.hasFewRegisters) this.window.rename(0, this.registers.name(sources));
    }
    this.result.set(operands.time + this.cycle, operands.dependence + this.cycle);
    if (progress === Progress.Loaded)
      this.result.raise(operands.time + this.caches.dataSide.latency, 0);
  }

  private finish(destinations: number): void {
    const { window, registers, result } = this;
    this.start();
    window.complete(result);
    const count = registers.write(destinations, result);
    if (this.hasFewRegisters) window.rename(count, registers.name(destinations));
  }

  private resolve(at: number): void {
    this.start();
    this.frontEnd.resolve(this.batch.lows[at], this.batch.sizes[at], this.result);
  }

  /** Says false if it has to pause. */
  private accessEachLine(kind: Kind, at: number): boolean {
    const { batch, line } = this;
    for (const lines = batch.linesAt(at, line); this.linesDone < lines; this.linesDone++) {
      const tag = batch.tagAt(at, line, this.linesDone);
      if (!this.accessLine(kind, at, tag, batch.highAt(at, tag))) return false;
    }
    this.linesDone = 0;
    return true;
  }

  private accessLine(kind: Kind, at: number, virtualTag: number, virtualHigh: number): boolean {
    const { access, translation } = this;
    let tag = virtualTag;
    let high = virtualHigh;
    this.startAccess(kind);
    if (translation !== undefined) {
      if (!translation.tryHit(kind === Kind.Fetch, tag, high, access)) {
        // It starts again after the walk, as it does if it pauses there, so that a pause changes no time.
        return (
          this.missTlb(translation, kind, at, tag, high) && this.accessLine(kind, at, tag, high)
        );
      }
      tag = translation.tag;
      high = translation.high;
    }
    const l1 = kind === Kind.Fetch ? this.caches.l1i : this.caches.l1d;
    const slot =
      l1 === undefined || kind === Kind.WriteBack
        ? NONE
        : l1.tryHit(tag, high, kind === Kind.Store);
    if (l1 === undefined || slot === NONE) return this.leaveL1(kind, at, tag, high);
    if (kind === Kind.Load) this.hit(at, l1, slot);
    else if (kind === Kind.Store) this.enterStore(at);
    return true;
  }

  private startAccess(kind: Kind): void {
    if (kind !== Kind.Fetch) this.start();
    if (kind === Kind.Load) this.access.set(this.operands.time, this.operands.dependence);
    else this.access.set(this.window.now, 0);
  }

  /** Says false if it has to pause first. */
  private leaveL1(kind: Kind, at: number, tag: number, high: number): boolean {
    if (!this.mayLeaveL1(kind, at)) return false;
    this.miss(kind, at, tag, high);
    if (this.sink.isBlocked) this.window.interrupt();
    return true;
  }

  private missTlb(
    translation: Translation,
    kind: Kind,
    at: number,
    tag: number,
    high: number,
  ): boolean {
    const { access } = this;
    const isFetch = kind === Kind.Fetch;
    if (!this.mayLeaveL1(Kind.Load, at)) return false;
    if (kind === Kind.Store) this.afterCommit(access);
    translation.miss(isFetch, tag, high, access);
    if (isFetch) this.frontEnd.fetch(access);
    this.window.interrupt();
    return true;
  }

  private startLoad(at: number, l1d: PrivateCache, slot: number): void {
    this.startAccess(Kind.Load);
    this.hit(at, l1d, slot);
  }

  /** The load at hand finds its line in this slot. */
  private hit(at: number, l1d: PrivateCache, slot: number): void {
    this.loadPorts?.book(this.access);
    l1d.answer(slot, this.access);
    this.completeLoad(at);
  }

  private mayLeaveL1(kind: Kind, at: number): boolean {
    if (!this.sink.mayRequest()) return false;
    this.origin.kind = kind;
    if (this.needsPcs) this.notePc(at);
    return true;
  }

  private miss(kind: Kind, at: number, tag: number, high: number): void {
    const { access, window, llc } = this;
    const { instructionSide, dataSide } = this.caches;
    access.dependence = llc.unlessCovered(access.dependence, window.now);
    if (kind === Kind.Load) {
      this.loadPorts?.book(access);
      this.issue.set(access.time, access.dependence);
      dataSide.read(tag, high, access);
      this.sink.loaded(this.issue);
      this.completeLoad(at);
    } else if (kind === Kind.Store) {
      const before = llc.requests;
      this.afterCommit(access);
      dataSide.write(tag, high, access);
      this.enterStore(at);
      if (llc.requests > before) this.stores.noteRequest();
    } else if (kind === Kind.Fetch) {
      instructionSide.read(tag, high, access);
      // The front end is pipelined, which hides the first level's latency.
      access.add(-instructionSide.latency);
      this.frontEnd.fetch(access);
    } else dataSide.takeVictim(tag, high, true);
  }

  private completeLoad(at: number): void {
    const { access, stores, batch, window } = this;
    const place = stores.forwards ? stores.find(batch.lows[at], batch.highs[at], window.now) : NONE;
    if (place !== NONE) {
      access.set(this.operands.time, this.operands.dependence);
      stores.delay(access, place);
      access.add(this.forwardTicks);
    }
    window.complete(access);
    this.result.raise(access.time, access.dependence);
  }

  private enterStore(at: number): void {
    if (this.stores.enter()) this.window.interrupt();
    if (this.sources !== 0 || this.stores.forwards) this.keepStore(at);
  }

  private keepStore(at: number): void {
    const { stores, batch, window, result } = this;
    this.start();
    this.mayPutOffLoads = false;
    const data = stores.execute(this.operands, result, window.now);
    window.complete(result);
    stores.keep(batch.lows[at], batch.highs[at], data, window.last);
  }

  /** A store reaches the caches only when it and all older instructions are done. */
  private afterCommit(access: Moment): void {
    const { operands, llc } = this;
    const { last, now } = this.window;
    access.raise(last.time, this.lastDependence);
    access.raise(operands.time, llc.unlessCovered(operands.dependence, now));
  }

  private notePc(record: number): void {
    this.origin.pc = this.batch.pcAt(record) ?? this.origin.pc;
  }
}
