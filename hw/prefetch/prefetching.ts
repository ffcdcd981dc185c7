import type { Port } from "../cache/port.js";
import type { Origin } from "../cache/request.js";
import { NONE } from "../cache/sentinels.js";
import type { MachineDescription } from "../contract/description.js";
import type { Mshrs } from "../core/mshrs.js";
import { Kind } from "../core/references.js";
import { type Ledger, PrefetchCounters } from "./ledger.js";
import type { Load, PrefetcherKind } from "./prefetcher.js";

const PAGE_BYTES = 4096;

/** A cache that a prefetcher fills. */
export interface Target {
  readonly ledger: Ledger;
  /** Gives the time at which the line is there, or NONE if it already was. */
  prefetch(tag: number, high: number, now: number): number;
}

/** One core's way into a level, on which a prefetcher listens to its loads. */
export class Prefetching implements Port {
  readonly counters = new PrefetchCounters();
  readonly latency: number;
  private readonly load: Load = { line: 0, high: 0, pc: 0, isLate: false };
  private readonly observe: (load: Readonly<Load>) => void;
  /** Lines that were asked for and are not yet issued, by their distance from the load's. */
  private readonly asked: number[] = [];

  /** The first target is the level's own cache, and any other the one below it. */
  constructor(
    private readonly level: Port,
    private readonly targets: readonly Target[],
    private readonly kind: PrefetcherKind,
    private readonly origin: Origin,
    private readonly machine: MachineDescription,
  ) {
    this.latency = level.latency;
    this.observe = kind.create(Math.max(1, PAGE_BYTES / machine.line), (ahead) =>
      this.asked.push(ahead),
    );
  }

  get filledDirty(): boolean {
    return this.level.filledDirty;
  }

  read(tag: number, high: number, now: number): number {
    this.before(now);
    return this.after(tag, high, this.level.read(tag, high, now));
  }

  fill(tag: number, high: number, now: number): number {
    this.before(now);
    return this.after(tag, high, this.level.fill(tag, high, now));
  }

  write(tag: number, high: number, now: number): number {
    this.before(now);
    return this.level.write(tag, high, now);
  }

  fillAhead(tag: number, high: number, now: number): number {
    return this.level.fillAhead(tag, high, now);
  }

  takeVictim(tag: number, high: number, dirty: boolean, now: number): void {
    this.level.takeVictim(tag, high, dirty, now);
  }

  /** Comes once the load has its own MSHR. A prefetch that finds none free is dropped. */
  issue(now: number, mshrs: Mshrs): void {
    const { asked, counters, load, targets } = this;
    const { line, core } = this.machine;
    for (const distance of asked) {
      if (mshrs.freeAt > now) {
        counters.dropped++;
        continue;
      }
      const isYielding = this.kind.yieldsWhenBusy && 2 * mshrs.heldAt(now) >= core.mshrs;
      const target = targets[isYielding ? targets.length - 1 : 0];
      const address = (load.line + distance + 1) * line - 1;
      target.ledger.filling = counters;
      const readyAt = target.prefetch(
        address | 0,
        (load.high + Math.floor(address / 2 ** 32)) | 0,
        now,
      );
      target.ledger.filling = undefined;
      if (readyAt === NONE) continue;
      counters.issued++;
      mshrs.holdUntil(readyAt);
    }
    asked.length = 0;
  }

  private before(now: number): void {
    for (const { ledger } of this.targets) {
      ledger.now = now;
      ledger.wasLate = false;
    }
  }

  private after(tag: number, high: number, doneAt: number): number {
    const { load, origin } = this;
    if (origin.kind !== Kind.Load) return doneAt;
    load.line = Math.floor((tag >>> 0) / this.machine.line);
    load.high = high;
    load.pc = origin.pc;
    load.isLate = this.targets[0].ledger.wasLate;
    this.observe(load);
    return doneAt;
  }
}
