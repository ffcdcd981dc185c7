import { toTicks } from "../contract/ticks.js";
import type { Store } from "../seams/organisation.js";
import { EMPTY, NONE } from "../tables/sentinels.js";
import { AwakeTime, type LinePower } from "./line-power.js";

/** The period of the global timer, and how many of its beats a set takes to wake. */
const BEAT_CYCLES = 64;
const WAKING_BEATS = 4;
/** Sets wait in a wheel for the beat at which they may decay, so that a beat visits only those. */
const WHEEL = 1024;

/** Cache decay by sets, as Güney has it. An idle set loses its lines and its power. */
export class Decay implements LinePower {
  readonly awake: AwakeTime;
  private readonly beatTicks: number;
  private beat = 0;
  private now = 0;
  /** Per set, in beats. A set that is off has NONE. */
  private readonly decaysAt: Float64Array;
  private readonly usableAt: Float64Array;
  private readonly firstWaiting = new Int32Array(WHEEL).fill(NONE);
  private readonly nextWaiting: Int32Array;
  private readonly bypasses: Float64Array;

  constructor(private readonly cache: Store) {
    const { array, machine } = cache;
    this.awake = new AwakeTime(array.sets, array.sets);
    this.beatTicks = toTicks(BEAT_CYCLES, machine.core);
    this.decaysAt = new Float64Array(array.sets).fill(machine.sleep.decayTicks);
    this.usableAt = new Float64Array(array.sets);
    this.nextWaiting = new Int32Array(array.sets);
    this.bypasses = cache.tally("bypasses");
    for (let set = 0; set < array.sets; set++) this.wait(set);
  }

  advance(now: number): void {
    this.now = now;
    while ((this.beat + 1) * this.beatTicks <= now) {
      const spoke = ++this.beat % WHEEL;
      let set = this.firstWaiting[spoke];
      this.firstWaiting[spoke] = NONE;
      while (set !== NONE) {
        const next = this.nextWaiting[set];
        if (this.decaysAt[set] > this.beat) this.wait(set);
        else this.powerOff(set);
        set = next;
      }
    }
  }

  access(set: number): number {
    const isOff = this.decaysAt[set] === NONE;
    if (isOff) this.usableAt[set] = this.beat + WAKING_BEATS;
    const idleFrom = Math.max(this.beat, this.usableAt[set]);
    this.decaysAt[set] = idleFrom + this.cache.machine.sleep.decayTicks;
    if (isOff) {
      this.awake.set(this.awake.amount + 1, this.now);
      this.wait(set);
    }
    return 0;
  }

  /** A fill does not wait for a set that is waking. */
  admits(set: number, core: number): boolean {
    const isUsable = this.beat >= this.usableAt[set];
    if (!isUsable) this.bypasses[core]++;
    return isUsable;
  }

  private wait(set: number): void {
    const spoke = this.decaysAt[set] % WHEEL;
    this.nextWaiting[set] = this.firstWaiting[spoke];
    this.firstWaiting[spoke] = set;
  }

  private powerOff(set: number): void {
    const { tags, ways } = this.cache.array;
    const at = this.beat * this.beatTicks;
    for (let slot = set * ways; slot < (set + 1) * ways; slot++) {
      if (tags[slot] !== EMPTY) this.cache.evict(slot, at);
    }
    this.decaysAt[set] = NONE;
    this.awake.set(this.awake.amount - 1, at);
  }
}
