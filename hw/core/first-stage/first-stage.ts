import { Hierarchy } from "../../cache/hierarchy.js";
import { LastLines } from "../../cache/last-lines.js";
import { type MachineDescription, PRIVATE_LEVELS } from "../../contract/description.js";
import { usersOfPcs } from "../../feasibility/rules.js";
import { Kind, References } from "../../programs/references.js";
import { Origin } from "../../seams/request.js";
import { LineMap } from "../../tables/line-map.js";
import { NONE } from "../../tables/sentinels.js";
import type { EventSink, WaitOp } from "../../timing/event-sink.js";
import { Op } from "../../timing/events.js";
import { Moment } from "../../timing/moment.js";
import { Stop } from "../../timing/stop.js";
import { type Instance, instantiate } from "../../wasm/instantiate.js";
import { Exchanged } from "./exchange.js";
import { LlcPort } from "./llc-port.js";
import { settingsOf } from "./settings.js";

/** What `first-stage.as.ts` exports. */
interface Exports {
  batchAddress(): number;
  lastLinesAddress(kind: Kind): number;
  exchangeAddress(): number;
  remember(request: number): number;
  startBatch(records: number): void;
  run(limit: number, until: number): Stop;
  lastTime(): number;
  lastDependence(): number;
  mispredictions(): number;
  branchTicks(): number;
}

/** What the first stage of a core that shares lines needs of the directory. */
export interface StoreGuard {
  /** Says which bytes of its line the next load or store touches. */
  aim(firstByte: number, endByte: number): void;
  /** Whether a store may hit with no request. */
  tryStore(tag: number, high: number): boolean;
  /** Comes before any other store. Says whether that needs an upgrade. */
  store(tag: number, high: number): boolean;
}

const NO_RECORDS = new References(0);

/**
 * Runs every instruction of a program through the branch predictor, the dataflow, the TLBs and the
 * private caches. It knows nothing of the LLC, and tells its sink of the requests and the waits.
 * All but the caches is in a WebAssembly module, which calls the private methods below.
 */
export class FirstStage {
  readonly caches: Hierarchy;
  readonly origin = new Origin();

  private readonly llc: LlcPort;
  private module: Instance<Exports>;
  private exchange: Float64Array = new Float64Array(0);
  private readonly access = new Moment();
  private readonly issue = new Moment();
  private touchedPages = new LineMap(() => true);

  private batch = NO_RECORDS;
  /** The module's copy of a part of the batch, and where in the batch that starts. */
  private part = NO_RECORDS;
  private partStart = 0;

  constructor(
    private readonly machine: MachineDescription,
    private readonly sink: EventSink,
    private readonly seed: number,
    private readonly needsPcs = usersOfPcs(machine).length > 0,
    private readonly guard?: StoreGuard,
  ) {
    const isExclusive = machine.llc.inclusion === "exclusive";
    this.llc = new LlcPort(sink, isExclusive, (request) => this.module.remember(request));
    this.caches = new Hierarchy(machine, this.llc, seed);
    this.module = this.newModule();
    this.viewModule();
  }

  /** For another program: forgets all that it has run, and empties the caches. */
  restart(): void {
    for (const level of PRIVATE_LEVELS) this.caches[level]?.clear();
    this.llc.restart();
    this.touchedPages = new LineMap(() => true);
    this.batch = NO_RECORDS;
    this.partStart = 0;
    this.module = this.newModule();
    this.viewModule();
  }

  /** The base time. */
  get now(): number {
    return this.exchange[Exchanged.Now];
  }

  get instructions(): number {
    return this.exchange[Exchanged.Instructions];
  }

  /** When all instructions so far are done. */
  get lastTime(): number {
    return this.module.lastTime();
  }

  /** The dependence of that moment, if it still matters. */
  get lastDependence(): number {
    return this.module.lastDependence();
  }

  get mispredictions(): number {
    return this.module.mispredictions();
  }

  /** The base time that dispatch has lost to them. */
  get branchTicks(): number {
    return this.module.branchTicks();
  }

  load(batch: References): void {
    this.batch = batch;
    this.loadPart(0);
  }

  /** Runs up to an instruction count and a base time, or until the sink says to pause. */
  run(limit: number, until: number): Stop {
    const { exchange, batch } = this;
    const { l1i, l1d } = this.caches;
    this.showBlocking();
    for (;;) {
      const stop = this.module.run(limit, until);
      if (l1i) l1i.counters.accesses += exchange[Exchanged.FetchHits];
      if (l1d) l1d.counters.accesses += exchange[Exchanged.DataHits];
      if (stop !== Stop.Starved) return stop;
      const partEnd = this.partStart + this.part.length;
      if (partEnd >= batch.length) break;
      this.loadPart(partEnd);
    }
    // An instruction's data may come in the next batch.
    if (this.needsPcs) this.notePc(batch.length - 1);
    this.batch = NO_RECORDS;
    return Stop.Starved;
  }

  private newModule(): Instance<Exports> {
    return instantiate<Exports>("firstStage", {
      ...settingsOf(this.machine, this.caches, this.seed),
      isCoherent: this.guard !== undefined,
      tryHit: (kind, tag, high) => this.tryHit(kind, tag, high),
      mayLeaveL1: (kind, record) => this.mayLeaveL1(kind, record),
      leaveL1: (kind, tag, high) => this.leaveL1(kind, tag, high),
      readPageTable: (tag, high) => this.readPageTable(tag, high),
      isNewPage: (tag, high) => this.isNewPage(tag, high),
      waitForValue: (dependence) => this.wait(Op.Wait, dependence),
      waitForIssue: (dependence) => this.wait(Op.WaitForIssue, dependence),
    });
  }

  private viewModule(): void {
    const { module, caches } = this;
    const { buffer } = module.memory;
    this.exchange = new Float64Array(buffer, module.exchangeAddress(), Exchanged.Count);
    this.part = References.inModule(buffer, module.batchAddress());
    caches.l1i?.showLastLines(new LastLines(buffer, module.lastLinesAddress(Kind.Fetch)));
    caches.l1d?.showLastLines(new LastLines(buffer, module.lastLinesAddress(Kind.Load)));
  }

  private loadPart(start: number): void {
    const { part, batch } = this;
    this.partStart = start;
    part.length = 0;
    part.appendRange(batch, start, Math.min(batch.length, start + part.capacity));
    this.module.startBatch(part.length);
  }

  /** Serves an access that needs nothing but its L1, and tells a load when its line arrives. */
  private tryHit(kind: Kind, tag: number, high: number): boolean {
    if (this.guard && kind === Kind.Store && !this.aimed(this.guard).tryStore(tag, high))
      return false;
    const l1 = kind === Kind.Fetch ? this.caches.l1i : this.caches.l1d;
    const slot = l1?.tryHit(tag, high, kind === Kind.Store) ?? NONE;
    if (l1 === undefined || slot === NONE) return false;
    this.exchange[Exchanged.Time] = l1.arrivals.timeOf(slot);
    this.exchange[Exchanged.Dependence] = l1.arrivals.dependenceOf(slot);
    return true;
  }

  /** Says false if the first stage has to pause first. */
  private mayLeaveL1(kind: Kind, record: number): boolean {
    if (!this.sink.mayRequest()) return false;
    this.origin.kind = kind;
    if (this.needsPcs) this.notePc(this.partStart + record);
    return true;
  }

  /** Moves the moment of an access on to when the caches answer. */
  private leaveL1(kind: Kind, tag: number, high: number): void {
    const { instructionSide, dataSide } = this.caches;
    const access = this.receive();
    const guard = this.guard && this.aimed(this.guard);
    if (kind === Kind.Store && guard?.store(tag, high)) this.llc.upgrade(tag, high, access);
    if (kind === Kind.Load) {
      this.issue.set(access.time, access.dependence);
      dataSide.read(tag, high, access);
      this.sink.loaded(this.issue);
    } else if (kind === Kind.Store) dataSide.write(tag, high, access);
    else if (kind === Kind.Fetch) instructionSide.read(tag, high, access);
    else dataSide.takeVictim(tag, high, true);
    this.answer();
  }

  private aimed(guard: StoreGuard): StoreGuard {
    guard.aim(this.exchange[Exchanged.FirstByte], this.exchange[Exchanged.EndByte]);
    return guard;
  }

  private readPageTable(tag: number, high: number): void {
    this.caches.dataSide.read(tag, high, this.receive());
    this.answer();
  }

  private isNewPage(tag: number, high: number): boolean {
    if (this.touchedPages.get(tag, high, 0) !== NONE) return false;
    this.touchedPages.set(tag, high, 0, 0);
    return true;
  }

  private wait(op: WaitOp, dependence: number): void {
    this.sink.wait(op, dependence);
    this.showBlocking();
  }

  private receive(): Moment {
    this.access.set(this.exchange[Exchanged.Time], this.exchange[Exchanged.Dependence]);
    return this.access;
  }

  private answer(): void {
    this.exchange[Exchanged.Time] = this.access.time;
    this.exchange[Exchanged.Dependence] = this.access.dependence;
    this.showBlocking();
  }

  private showBlocking(): void {
    this.exchange[Exchanged.IsBlocked] = this.sink.isBlocked ? 1 : 0;
  }

  private notePc(record: number): void {
    this.origin.pc = this.batch.pcAt(record) ?? this.origin.pc;
  }
}
