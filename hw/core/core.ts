import type { Hierarchy } from "../cache/hierarchy.js";
import { NONE } from "../cache/tag-array.js";
import type { MachineDescription } from "../contract/description.js";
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
  private readonly mshrs: Mshrs;
  private readonly scoreboard = new Scoreboard();
  private readonly line: number;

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
  }

  feed(batch: References): void {
    this.batch = batch;
    this.cursor = 0;
  }

  run(turn: Turn): Stop {
    const { window, scoreboard, line } = this;
    const { kinds, lows, highs, sizes, instructions, sources, destinations, length } = this.batch;
    const { limit, until } = turn;
    const offsetBits = line - 1;
    let done = this.instructionsDone;
    for (let at = this.cursor; at < length; at++) {
      const count = instructions[at];
      if (count > done) {
        if (count > 1 || !window.tryDispatch(limit, until)) {
          const left = window.dispatch(count - done, limit, until);
          if (left > 0) {
            const why = window.instructions >= limit ? Stop.AtLimit : Stop.Paused;
            return this.stop(why, at, count - left);
          }
        }
        scoreboard.start(sources[at]);
      }
      const low = lows[at];
      const served =
        (low & offsetBits) + sizes[at] <= line
          ? this.access(kinds[at], low | offsetBits, highs[at], turn)
          : this.accessEachLine(at, turn);
      if (!served) return this.stop(Stop.Paused, at, count);
      scoreboard.finish(destinations[at]);
      done = 0;
    }
    return this.stop(Stop.Starved, length, 0);
  }

  private stop(why: Stop, cursor: number, instructionsDone: number): Stop {
    this.cursor = cursor;
    this.instructionsDone = instructionsDone;
    return why;
  }

  private accessEachLine(at: number, turn: Turn): boolean {
    const { batch, line } = this;
    const first = (batch.lows[at] & -line) >>> 0;
    const end = (batch.lows[at] >>> 0) + batch.sizes[at];
    for (let low = first + this.linesDone * line; low < end; low += line) {
      const high = low < 2 ** 32 ? batch.highs[at] : (batch.highs[at] + 1) | 0;
      if (!this.access(batch.kinds[at], low | (line - 1), high, turn)) return false;
      this.linesDone++;
    }
    this.linesDone = 0;
    return true;
  }

  /** Says whether the access was made. If not, it has to wait for the core's next turn. */
  private access(kind: Kind, tag: number, high: number, turn: Turn): boolean {
    const { l1i, l1d } = this.caches;
    if (kind === Kind.Fetch) {
      if (l1i !== undefined && l1i.tryRead(tag, high) !== NONE) return true;
    } else if (l1d !== undefined) {
      if (kind === Kind.Store && l1d.tryWrite(tag, high)) return true;
      const filledAt = kind === Kind.Load ? l1d.tryRead(tag, high) : NONE;
      if (filledAt !== NONE) {
        const { now } = this.window;
        const { operandsAt } = this.scoreboard;
        const doneAt = Math.max(operandsAt, now) + l1d.latency;
        this.complete(Math.max(filledAt, doneAt));
        return true;
      }
    }
    return this.request(kind, tag, high, turn);
  }

  /** An access that the L1s cannot serve. It may reach the LLC, so it waits for its turn. */
  private request(kind: Kind, tag: number, high: number, turn: Turn): boolean {
    const { window, mshrs } = this;
    if (kind === Kind.Load) window.stallUntil(this.scoreboard.operandsAt);
    if (kind === Kind.Load || kind === Kind.Store) window.stallUntil(mshrs.freeAt);
    const { now } = window;
    if (now > turn.horizon || turn.requests === 0) return false;
    turn.requests--;

    const { instructionSide, dataSide } = this.caches;
    if (kind === Kind.Fetch) {
      // The front end is pipelined, which hides the first level's latency.
      window.stallUntil(instructionSide.read(tag, high, now) - instructionSide.latency);
    } else if (kind === Kind.Load) {
      const doneAt = dataSide.read(tag, high, now);
      mshrs.holdUntil(doneAt);
      this.complete(doneAt);
    } else if (kind === Kind.Store) {
      mshrs.holdUntil(dataSide.write(tag, high, now));
    } else {
      dataSide.takeVictim(tag, high, true, now);
    }
    return true;
  }

  private complete(doneAt: number): void {
    this.window.load(doneAt);
    this.scoreboard.load(doneAt);
  }
}
