import type { CoreDescription } from "../contract/description.js";

/**
 * A core's clock and instruction window. An instruction takes one tick to dispatch, and waits
 * while the load that is a whole window older is still outstanding.
 */
export class Window {
  now = 0;
  instructions = 0;

  private readonly size: number;
  /** A ring of the loads that can fill the window: when each is done, and where it blocks. */
  private readonly doneAt: Float64Array;
  private readonly blocksAt: Float64Array;
  private oldest = 0;
  private waiting = 0;
  /** The instruction count at which the oldest of them stops dispatch. */
  private fullAt = Number.POSITIVE_INFINITY;
  private lastDone = 0;

  constructor({ rob }: CoreDescription) {
    this.size = rob;
    this.doneAt = new Float64Array(rob);
    this.blocksAt = new Float64Array(rob);
  }

  /** Whether nothing at all is in the way of so many instructions. */
  canDispatch(count: number, limit: number, until: number): boolean {
    const total = this.instructions + count;
    return total <= this.fullAt && total <= limit && this.now + count <= until;
  }

  advance(count: number): void {
    this.instructions += count;
    this.now += count;
  }

  /** Dispatches up to `count` instructions, stopping at a total or a time. Says how many. */
  dispatch(count: number, limit: number, until: number): number {
    let left = count;
    while (left > 0 && this.instructions < limit && this.now < until) {
      if (this.instructions >= this.fullAt) {
        this.retireOldest();
        continue;
      }
      const room = Math.min(this.fullAt, limit) - this.instructions;
      const step = Math.min(left, room, until - this.now);
      this.advance(step);
      left -= step;
    }
    return count - left;
  }

  /** The instruction dispatched last has a load that is done at this time. */
  load(doneAt: number): void {
    // Retirement is in order, so a load that is done before an older one never blocks.
    if (doneAt <= this.lastDone) return;
    this.lastDone = doneAt;
    if (doneAt >= this.now + this.size) this.track(doneAt);
  }

  stallUntil(time: number): void {
    if (time > this.now) this.now = time;
  }

  /** Waits until every load is done. */
  drain(): void {
    this.stallUntil(this.lastDone);
  }

  private track(doneAt: number): void {
    const blocksAt = this.instructions + this.size - 1;
    const newest = (this.oldest + this.waiting - 1) % this.size;
    const sameInstruction = this.waiting > 0 && this.blocksAt[newest] === blocksAt;
    const at = sameInstruction ? newest : (this.oldest + this.waiting++) % this.size;
    this.doneAt[at] = doneAt;
    this.blocksAt[at] = blocksAt;
    this.fullAt = this.blocksAt[this.oldest];
  }

  private retireOldest(): void {
    this.stallUntil(this.doneAt[this.oldest]);
    this.oldest = (this.oldest + 1) % this.size;
    this.fullAt = --this.waiting > 0 ? this.blocksAt[this.oldest] : Number.POSITIVE_INFINITY;
  }
}
