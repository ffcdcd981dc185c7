import type { Hierarchy } from "../cache/hierarchy.js";
import { NONE } from "../cache/sentinels.js";
import type { MachineDescription } from "../contract/description.js";
import { usersOfPcs } from "../contract/rule-feasibility.js";
import { Mshrs } from "./mshrs.js";
import { Kind, References } from "./references.js";
import { Scoreboard } from "./scoreboard.js";
import { Window } from "./window.js";

/** How far a core may go before another one runs. Times are in ticks. */
export class Turn {
  /** It dispatches nothing from this time on. */
  until = 0;
  /** It dispatches nothing past this instruction count. */
  limit = 0;
  /** The last time at which an access may leave the L1s and still reach the LLC in order. */
  horizon = 0;
  /** How many accesses may leave the L1s. */
  requests = 0;
}

/** Hears of a fetch, load or store that left the L1s, before it takes an MSHR. */
export type RequestWatcher = (kind: Kind, now: number, doneAt: number) => void;

export enum Stop {
  /** The turn is over. */
  Paused,
  /** The next instruction is past the limit. */
  AtLimit,
  /** The batch is used up. */
  Starved,
}

/**
 * An interval model of an out-of-order core. It dispatches at its width, and stalls when the
 * window or the MSHRs are full, when a fetch misses, or when a load that misses the L1D has to
 * wait for its address.
 */
export class Core {
  readonly window: Window;
  readonly mshrs: Mshrs;
  private readonly watchers: RequestWatcher[] = [];
  private readonly scoreboard = new Scoreboard();
  private readonly line: number;
  private readonly needsPcs: boolean;

  private batch = new References(0);
  private cursor = 0;
  /** How much of the reference under the cursor was done before a pause. */
  private instructionsDone = 0;
  private linesDone = 0;

  constructor(
    machine: MachineDescription,
    readonly caches: Hierarchy,
  ) {
    this.window = new Window(machine.core);
    this.mshrs = new Mshrs(machine.core.mshrs);
    this.line = machine.line;
    this.needsPcs = usersOfPcs(machine).length > 0;
  }

  watch(watcher: RequestWatcher): void {
    this.watchers.push(watcher);
  }

  feed(batch: References): void {
    this.batch = batch;
    this.cursor = 0;
  }

  run(turn: Turn): Stop {
    const { length } = this.batch;
    while (this.cursor < length) {
      if (this.instructionsDone === 0 && this.linesDone === 0) this.runHits(turn);
      if (this.cursor === length) break;
      const stop = this.step(turn);
      if (stop !== undefined) return stop;
    }
    // An instruction's data may come in the next batch.
    if (this.needsPcs) this.notePc(length - 1);
    return Stop.Starved;
  }

  /**
   * What `step` does, for as long as nothing stalls, crosses a line or misses an L1. Nearly all
   * references end here, so the loop is kept small enough for the compiler to inline its calls.
   */
  private runHits({ limit, until }: Turn): void {
    const { window, scoreboard, line, batch } = this;
    const { l1i, l1d } = this.caches;
    if (l1i === undefined || l1d === undefined) return;
    const { kinds, lows, highs, sizes, instructions, sources, destinations, length } = batch;
    const offsetBits = line - 1;
    let at = this.cursor;
    for (; at < length; at++) {
      const kind = kinds[at];
      const count = instructions[at];
      if (count > 0 && !window.canDispatch(count, limit, until)) break;
      let filledAt = 0;
      if (kind === Kind.Refetch) l1i.counters.accesses += count;
      else {
        const low = lows[at];
        if ((low & offsetBits) + sizes[at] > line || kind >= Kind.WriteBack) break;
        const cache = kind === Kind.Fetch ? l1i : l1d;
        filledAt = cache.tryHit(low | offsetBits, highs[at], kind === Kind.Store);
        if (filledAt === NONE) break;
      }
      if (count > 0) {
        window.advance(count);
        scoreboard.start(sources[at]);
      }
      if (kind === Kind.Load) this.completeHit(filledAt, l1d.latency);
      scoreboard.finish(destinations[at]);
    }
    this.cursor = at;
  }

  /** Executes the reference under the cursor, or as much of it as the turn allows. */
  private step(turn: Turn): Stop | undefined {
    const { window, scoreboard, batch, cursor: at } = this;
    const { l1i } = this.caches;
    const kind = batch.kinds[at];
    const owed = batch.instructions[at] - this.instructionsDone;
    if (owed > 0) {
      const dispatched = window.dispatch(owed, turn.limit, turn.until);
      this.instructionsDone += dispatched;
      if (kind === Kind.Refetch && l1i) l1i.counters.accesses += dispatched;
      if (dispatched < owed) return window.instructions >= turn.limit ? Stop.AtLimit : Stop.Paused;
      scoreboard.start(batch.sources[at]);
    }
    const hasAddress = kind !== Kind.Refetch && kind < Kind.Gap;
    if (hasAddress && !this.accessEachLine(kind, turn)) return Stop.Paused;
    scoreboard.finish(batch.destinations[at]);
    this.cursor++;
    this.instructionsDone = 0;
    this.linesDone = 0;
    return undefined;
  }

  private accessEachLine(kind: Kind, turn: Turn): boolean {
    const { batch, line, cursor: at } = this;
    const first = batch.lows[at] | (line - 1);
    const span = (batch.lows[at] & (line - 1)) + batch.sizes[at];
    for (; this.linesDone * line < span; this.linesDone++) {
      const tag = (first + this.linesDone * line) | 0;
      const carry = tag >>> 0 < first >>> 0 ? 1 : 0;
      const high = (batch.highs[at] + carry) | 0;
      if (!this.tryHit(kind, tag, high) && !this.request(kind, tag, high, turn)) return false;
    }
    return true;
  }

  private tryHit(kind: Kind, tag: number, high: number): boolean {
    const { l1i, l1d } = this.caches;
    const cache = kind === Kind.Fetch ? l1i : l1d;
    if (cache === undefined || kind === Kind.WriteBack) return false;
    const filledAt = cache.tryHit(tag, high, kind === Kind.Store);
    if (filledAt === NONE) return false;
    if (kind === Kind.Load) this.completeHit(filledAt, cache.latency);
    return true;
  }

  /** An access that the L1s cannot serve. It may reach the LLC, so it is made only in turn. */
  private request(kind: Kind, tag: number, high: number, turn: Turn): boolean {
    const { window, mshrs, watchers } = this;
    if (kind === Kind.Load) window.stallUntil(this.scoreboard.operandsAt);
    if (kind === Kind.Load || kind === Kind.Store) window.stallUntil(mshrs.freeAt);
    const { now } = window;
    if (now > turn.horizon || turn.requests === 0) return false;
    turn.requests--;

    const { instructionSide, dataSide, origin } = this.caches;
    origin.kind = kind;
    if (this.needsPcs) this.notePc(this.cursor);
    if (kind === Kind.WriteBack) {
      dataSide.takeVictim(tag, high, true, now);
      return true;
    }
    const side = kind === Kind.Fetch ? instructionSide : dataSide;
    const doneAt = kind === Kind.Store ? side.write(tag, high, now) : side.read(tag, high, now);
    for (let i = 0; i < watchers.length; i++) watchers[i](kind, now, doneAt);
    // The front end is pipelined, which hides the first level's latency.
    if (kind === Kind.Fetch) window.stallUntil(doneAt - side.latency);
    else mshrs.holdUntil(doneAt);
    if (kind !== Kind.Load) return true;
    this.complete(doneAt);
    this.caches.prefetch(now, mshrs);
    return true;
  }

  private notePc(record: number): void {
    const { origin } = this.caches;
    origin.pc = this.batch.pcAt(record) ?? origin.pc;
  }

  /** A hit stalls nothing, but its data is there no sooner than its address or its line. */
  private completeHit(filledAt: number, latency: number): void {
    const issuedAt = Math.max(this.window.now, this.scoreboard.operandsAt);
    this.complete(Math.max(issuedAt + latency, filledAt));
  }

  private complete(doneAt: number): void {
    this.window.load(doneAt);
    this.scoreboard.load(doneAt);
  }
}
