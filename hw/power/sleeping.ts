import type { Organisation, Store } from "../seams/organisation.js";
import { NONE } from "../tables/sentinels.js";
import { Decay } from "./decay.js";
import { Drowsy } from "./drowsy.js";
import type { LinePower } from "./line-power.js";

const MODES = { decay: Decay, drowsy: Drowsy, "drowsy-decoupled": Drowsy };

/** Gives the lines of any organisation that keeps its sets a power state. */
export class Sleeping implements Organisation {
  set = 0;
  delay = 0;
  /** A write-back can be dated before a demand that waited, so it keeps a time of its own. */
  private now = 0;

  private constructor(
    private readonly inner: Organisation,
    private readonly cache: Store,
    private readonly power: LinePower,
  ) {}

  /** Undefined on a machine whose lines never sleep. */
  static around(inner: Organisation, cache: Store): Sleeping | undefined {
    const { mode } = cache.machine.sleep;
    return mode === "none" ? undefined : new Sleeping(inner, cache, new MODES[mode](cache));
  }

  find(core: number, tag: number, high: number): number {
    this.catchUp();
    const slot = this.inner.find(core, tag, high);
    this.set = this.inner.set;
    this.delay = this.inner.delay + this.power.access(this.set, slot);
    return slot;
  }

  hit(slot: number, core: number): void {
    this.inner.hit(slot, core);
  }

  victim(core: number, tag: number, high: number): number {
    if (this.power.admits?.(this.set, core) === false) return NONE;
    return this.inner.victim(core, tag, high);
  }

  fill(slot: number, core: number): void {
    this.inner.fill(slot, core);
    this.power.filled?.(slot);
  }

  takeAwakeShare(): number {
    this.catchUp();
    return this.power.awake.take(this.now);
  }

  private catchUp(): void {
    this.now = Math.max(this.now, this.cache.now);
    this.power.advance(this.now);
  }
}
