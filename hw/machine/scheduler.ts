import type { CoreDescription } from "../contract/description.js";
import { toTicks } from "../contract/ticks.js";
import { Stop, Turn } from "../timing/turn.js";
import type { EpochTimer } from "./epoch-timer.js";
import { RunQueue } from "./run-queue.js";
import type { Runner } from "./runner.js";

/**
 * How far a coupled core that hits in its L1s may get ahead of the others, which bounds how late it hears
 * of an inclusive LLC's evictions. An epoch that counts instructions ends this near to its true time.
 */
const RUN_AHEAD_CYCLES = 64;

const NEVER = Number.POSITIVE_INFINITY;

/** Any count will do that is a small integer, which the engine keeps unboxed. */
const MOST_REQUESTS = 2 ** 30 - 1;

/** A core that cannot go on by itself. */
export interface Interruption {
  readonly runner: Runner;
  readonly why: "starved" | "at-stop";
}

/** Gives the core that is furthest behind a turn, so that the LLC and memory are used in time order. */
export class Scheduler {
  /** The time at which the last slice of an epoch ended. */
  now = 0;

  private readonly turn = new Turn();
  private readonly queue: RunQueue;
  private readonly runAhead: number;
  /** Kept while its core waits for input, so that batch sizes have no effect on a result. */
  private inTurn: Runner | undefined;
  /** Where an epoch counts instructions: the time at which those of all cores are next added up. */
  private countsAt: number | undefined;
  /** The turns so far have played all events up to this time, so no slice can end before it. */
  private playedUntil = 0;

  constructor(
    private readonly runners: readonly Runner[],
    private readonly timer: EpochTimer,
    core: CoreDescription,
  ) {
    this.queue = new RunQueue(runners);
    this.runAhead = toTicks(RUN_AHEAD_CYCLES, core);
  }

  /** Runs until a core needs attention, or else to the end of the slice. */
  advance(): Interruption | undefined {
    const { timer, turn, queue } = this;
    // Cores are stalled, held and released only between calls.
    if (!this.inTurn) queue.rebuild();
    this.countsAt ??= this.nextCount(this.now);
    for (;;) {
      const runner = this.inTurn ?? this.startTurn(Math.min(timer.stopsAt, this.countsAt));
      if (!runner) {
        const time: number = Math.min(timer.stopsAt, this.countsAt);
        this.catchUp(time);
        if (time === timer.stopsAt || this.hasRunItsInstructions()) return this.endSlice(time);
        this.countsAt = this.nextCount(time);
        continue;
      }
      const before = runner.instructions;
      const stop = runner.core.run(turn);
      timer.instructionsLeft -= runner.instructions - before;
      if (stop === Stop.Starved) return { runner, why: "starved" };
      this.endTurn();
      queue.requeueFirst();
      if (stop === Stop.AtLimit && runner.instructions !== runner.stopsAt) {
        return this.endSlice(Math.max(runner.core.time, this.playedUntil));
      }
      this.playedUntil = Math.min(turn.horizon, queue.firstAt);
      if (stop === Stop.AtLimit) return { runner, why: "at-stop" };
      if (timer.accessesLeft === 0) return this.endSlice(NEVER);
    }
  }

  endTurn(): void {
    this.inTurn = undefined;
  }

  /** Ends the slice at this time, or sooner if a core needs a turn before then. */
  endSlice(time: number): undefined {
    const { queue } = this;
    queue.rebuild();
    const reached = Math.min(time, this.timer.stopsAt, queue.first ? queue.firstAt : NEVER);
    this.now = Math.max(this.now, reached);
    this.countsAt = undefined;
    this.catchUp(this.now);
  }

  /** If all cores are at their stops, the slice also takes in the time in which they finish. */
  private hasRunItsInstructions(): boolean {
    return (
      this.timer.instructionsLeft === 0 &&
      this.runners.some(
        ({ isRunning, instructions, stopsAt }) => isRunning && instructions < stopsAt,
      )
    );
  }

  /** No core dispatches more than one instruction in a tick, so the epoch cannot end much sooner. */
  private nextCount(time: number): number {
    const ticks = Math.floor(this.timer.instructionsLeft / this.runners.length);
    return time + Math.max(this.runAhead, ticks);
  }

  private catchUp(time: number): void {
    const { timer } = this;
    for (const runner of this.runners) {
      const before = runner.instructions;
      if (runner.isRunning) runner.core.catchUp(time, this.limitOf(runner));
      timer.instructionsLeft -= runner.instructions - before;
    }
  }

  private limitOf(runner: Runner): number {
    return Math.min(runner.stopsAt, runner.instructions + this.timer.instructionsLeft);
  }

  private startTurn(endsAt: number): Runner | undefined {
    const { timer, turn, queue } = this;
    const runner = queue.first;
    if (!runner || queue.firstAt >= endsAt) return undefined;
    const rivalAt = queue.rivalAt;
    turn.horizon = Math.min(rivalAt, endsAt - 1);
    turn.until = Math.min(rivalAt + this.runAhead, endsAt);
    turn.limit = this.limitOf(runner);
    turn.drains = turn.limit === runner.stopsAt && runner.drains;
    turn.requests = Math.min(timer.accessesLeft, MOST_REQUESTS) | 0;
    this.inTurn = runner;
    return runner;
  }
}
