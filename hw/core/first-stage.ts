import { BranchPredictor, Prediction } from "../branches/predictor.js";
import { Hierarchy } from "../cache/hierarchy.js";
import type { PrivateCache } from "../cache/private-cache.js";
import { Origin } from "../cache/request.js";
import { NONE } from "../cache/sentinels.js";
import type { MachineDescription } from "../contract/description.js";
import { usersOfPcs } from "../contract/rule-feasibility.js";
import { Translation } from "../paging/translation.js";
import type { EventSink } from "./events.js";
import { LlcPort } from "./llc-port.js";
import { Moment } from "./moment.js";
import { followsOn, Kind, References } from "./references.js";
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
  mispredictions = 0;
  /** The base time that dispatch has lost to them. */
  branchTicks = 0;

  private readonly llc: LlcPort;
  private readonly registers = new Registers();
  private readonly stores: StoreQueue;
  private readonly predictor: BranchPredictor;
  private readonly translation: Translation | undefined;

  private readonly line: number;
  private readonly cycle: number;
  private readonly forwardTicks: number;
  private readonly mispredictTicks: number;
  private readonly hasFewRegisters: boolean;
  private readonly renamesPc: boolean;
  private readonly needsPcs: boolean;

  /** Of the instruction at hand: when its operands and its result are ready, and one of its accesses. */
  private readonly operands = new Moment();
  private readonly result = new Moment();
  private readonly access = new Moment();
  private readonly issue = new Moment();
  private hasOperands = false;
  /** When the last branch was resolved. */
  private readonly branch = new Moment();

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
    this.predictor = new BranchPredictor(machine.branches);
    this.translation = Translation.of(machine, this.caches.dataSide, seed);
    this.line = machine.line;
    this.cycle = toTicks(1, core);
    this.forwardTicks = toTicks(core.forwardCycles, core);
    this.mispredictTicks = toTicks(machine.branches.mispredictCycles, core);
    this.hasFewRegisters = core.registers !== undefined;
    this.renamesPc = core.renamesPc;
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
    const { batch, window } = this;
    const { kinds, instructions, areRefetches, sources, destinations, length } = batch;
    const { l1i } = this.caches;
    let done = this.instructionsDone;
    for (let at = this.cursor; at < length; at++, done = 0) {
      const kind = kinds[at];
      const owed = instructions[at] - done;
      if (owed > 0) {
        if (this.predictor.needsTarget) this.checkTarget(at);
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
      if (kind === Kind.Branch) this.resolve(at);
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

  private resolve(at: number): void {
    const { batch, result, branch } = this;
    const outcome = batch.sizes[at];
    if (this.renamesPc && followsOn(outcome)) {
      result.raise(branch.time + this.cycle, branch.dependence + this.cycle);
    }
    this.window.complete(result);
    if (this.renamesPc) this.window.rename(1, 0);
    branch.set(result.time, result.dependence);
    const prediction = this.predictor.predict(batch.lows[at], outcome);
    if (prediction === Prediction.Wrong) this.mispredict(branch.time, branch.dependence);
    // The decoder finds a direct jump's target, whatever older instructions are waiting for.
    else if (prediction === Prediction.NoTarget) this.mispredict(this.window.now, 0);
  }

  /** The instruction after an indirect branch shows where that went. */
  private checkTarget(at: number): void {
    const { batch, branch } = this;
    const target = batch.kinds[at] === Kind.Fetch ? batch.lows[at] : undefined;
    if (!this.predictor.arrive(target)) this.mispredict(branch.time, branch.dependence);
  }

  private mispredict(time: number, dependence: number): void {
    const { window, mispredictTicks } = this;
    const before = window.now;
    window.waitFor(time + mispredictTicks, dependence + mispredictTicks);
    this.mispredictions++;
    this.branchTicks += window.now - before;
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
    const { access, window } = this;
    const isFetch = kind === Kind.Fetch;
    if (translation.tryHit(isFetch, tag, high, access)) return true;
    if (!this.mayLeaveL1(Kind.Load, at)) return false;
    if (kind === Kind.Store) this.afterCommit(access);
    translation.miss(isFetch, tag, high, access);
    if (isFetch) window.waitFor(access.time, access.dependence);
    return true;
  }

  private hit(kind: Kind, at: number, l1: PrivateCache, slot: number): void {
    if (kind === Kind.Load) {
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
      window.waitFor(access.time, access.dependence);
      this.operands.raise(window.now, 0);
      this.result.raise(window.now + this.cycle, 0);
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
    const { stores, batch, window, result } = this;
    if (stores.enter()) window.interrupt();
    if (!this.hasOperands && !stores.forwards) return;
    window.complete(result);
    stores.keep(batch.lows[at], batch.highs[at], result, window.last);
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
