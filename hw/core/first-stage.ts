import { Hierarchy } from "../cache/hierarchy.js";
import type { PrivateCache } from "../cache/private-cache.js";
import { Origin } from "../cache/request.js";
import { NONE } from "../cache/sentinels.js";
import type { MachineDescription } from "../contract/description.js";
import { usersOfPcs } from "../contract/rule-feasibility.js";
import { Translation } from "../paging/translation.js";
import type { EventSink } from "./events.js";
import { FrontEnd } from "./front-end.js";
import { LlcPort } from "./llc-port.js";
import { Moment } from "./moment.js";
import { Ports } from "./ports.js";
import { Kind, References } from "./references.js";
import { Registers } from "./registers.js";
import { StoreQueue } from "./store-queue.js";
import { toTicks } from "./ticks.js";
import { Stop } from "./turn.js";
import { Window } from "./window.js";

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
  private readonly needsPcs: boolean;

  /** Of the instruction at hand: when its operands and its result are ready, and one of its accesses. */
  private readonly operands = new Moment();
  private readonly result = new Moment();
  private readonly access = new Moment();
  private readonly issue = new Moment();
  private hasOperands = false;

  private batch = new References(0);
  private cursor = 0;
  /** Of the record under the cursor, before a pause. */
  private instructionsDone = 0;
  private linesDone = 0;

  constructor(
    machine: MachineDescription,
    private readonly sink: EventSink,
    seed: number,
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
    this.needsPcs = usersOfPcs(machine).length > 0;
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
    const { batch, window, frontEnd } = this;
    const { kinds, instructions, areRefetches, sources, destinations, length } = batch;
    const { l1i } = this.caches;
    let done = this.instructionsDone;
    for (let at = this.cursor; at < length; at++, done = 0) {
      const kind = kinds[at];
      const owed = instructions[at] - done;
      if (owed > 0) {
        if (frontEnd.predictor.needsTarget) {
          frontEnd.arriveAt(kind === Kind.Fetch ? batch.lows[at] : undefined);
        }
        const count = window.tryDispatch(owed, limit, until)
          ? owed
          : window.dispatch(owed, limit, until);
        if (l1i !== undefined) l1i.counters.accesses += count * areRefetches[at];
        done += count;
        if (count < owed) {
          return this.pause(at, done, window.instructions >= limit ? Stop.AtLimit : Stop.Paused);
        }
        this.start(sources[at]);
      }
      if (kind === Kind.Branch) frontEnd.resolve(batch.lows[at], batch.sizes[at], this.result);
      else if (kind !== Kind.Refetch && kind < Kind.Gap && !this.accessEachLine(kind, at)) {
        return this.pause(at, done, Stop.Paused);
      }
      if (destinations[at] !== 0) this.finish(destinations[at]);
    }
    // An instruction's data may come in the next batch.
    if (this.needsPcs && this.cursor < length) this.notePc(length - 1);
    return this.pause(length, 0, Stop.Starved);
  }

  private pause(cursor: number, instructionsDone: number, stop: Stop): Stop {
    this.cursor = cursor;
    this.instructionsDone = instructionsDone;
    return stop;
  }

  private start(sources: number): void {
    const { operands } = this;
    operands.set(this.window.now, 0);
    if (this.frontEnd.isBehind) this.frontEnd.delay(operands);
    this.hasOperands = sources !== 0;
    if (sources !== 0) {
      this.registers.read(sources, operands);
      if (this.hasFewRegisters) this.window.rename(0, this.registers.name(sources));
    }
    this.result.set(operands.time + this.cycle, operands.dependence + this.cycle);
  }

  private finish(destinations: number): void {
    const { window, registers, result } = this;
    window.complete(result);
    const count = registers.write(destinations, result);
    if (this.hasFewRegisters) window.rename(count, registers.name(destinations));
  }

  /** Says false if it has to pause. */
  private accessEachLine(kind: Kind, at: number): boolean {
    const { batch, line } = this;
    const low = batch.lows[at];
    if ((low & (line - 1)) + batch.sizes[at] <= line) {
      return this.accessLine(kind, at, low | (line - 1), batch.highs[at]);
    }
    for (const lines = batch.linesAt(at, line); this.linesDone < lines; this.linesDone++) {
      const tag = batch.tagAt(at, line, this.linesDone);
      if (!this.accessLine(kind, at, tag, batch.highAt(at, tag))) return false;
    }
    this.linesDone = 0;
    return true;
  }

  private accessLine(kind: Kind, at: number, virtualTag: number, virtualHigh: number): boolean {
    const { access, translation, window } = this;
    let tag = virtualTag;
    let high = virtualHigh;
    if (kind === Kind.Load) access.set(this.operands.time, this.operands.dependence);
    else access.set(window.now, 0);
    if (translation !== undefined) {
      if (!this.translate(translation, kind, at, tag, high)) return false;
      tag = translation.tag;
      high = translation.high;
    }
    const l1 = kind === Kind.Fetch ? this.caches.l1i : this.caches.l1d;
    const slot =
      l1 === undefined || kind === Kind.WriteBack
        ? NONE
        : l1.tryHit(tag, high, kind === Kind.Store);
    if (l1 !== undefined && slot !== NONE) this.hit(kind, at, l1, slot);
    else if (this.mayLeaveL1(kind, at)) this.miss(kind, at, tag, high);
    else return false;
    return true;
  }

  private translate(
    translation: Translation,
    kind: Kind,
    at: number,
    tag: number,
    high: number,
  ): boolean {
    const { access } = this;
    const isFetch = kind === Kind.Fetch;
    if (translation.tryHit(isFetch, tag, high, access)) return true;
    if (!this.mayLeaveL1(Kind.Load, at)) return false;
    if (kind === Kind.Store) this.afterCommit(access);
    translation.miss(isFetch, tag, high, access);
    if (isFetch) this.fetched();
    return true;
  }

  private hit(kind: Kind, at: number, l1: PrivateCache, slot: number): void {
    if (kind === Kind.Load) {
      this.loadPorts?.book(this.access);
      l1.answer(slot, this.access);
      this.completeLoad(at);
    } else if (kind === Kind.Store) this.enterStore(at);
  }

  private mayLeaveL1(kind: Kind, at: number): boolean {
    if (!this.sink.mayRequest()) return false;
    this.origin.kind = kind;
    if (this.needsPcs) this.notePc(at);
    // The requests may make the sink want a pause.
    this.window.interrupt();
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
      this.fetched();
    } else dataSide.takeVictim(tag, high, true);
  }

  /** The instruction at hand arrives only with the access at hand. */
  private fetched(): void {
    const { frontEnd, operands, cycle } = this;
    frontEnd.fetch(this.access);
    frontEnd.delay(operands);
    this.result.raise(operands.time + cycle, operands.dependence + cycle);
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
    const { stores, batch, window, result } = this;
    if (stores.enter()) window.interrupt();
    if (!this.hasOperands && !stores.forwards) return;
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
