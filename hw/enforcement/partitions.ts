import type { Partition } from "../contract/command.js";
import type { Store } from "../seams/organisation.js";
import { mix } from "../tables/random.js";

/** In place of a partition's number. */
export const UNMANAGED = 255;

/** Each line's partition, with sizes and targets in lines. Core c has 2c, and its shadow 2c + 1. */
export class Partitions {
  readonly ofSlot: Uint8Array;
  readonly sizes: Int32Array;
  readonly targets: Int32Array;
  /** Per core: the share of its addresses that go to its shadow. */
  private readonly shares: Float64Array;
  private readonly bypasses: Float64Array;
  private readonly unfairEvictions: Float64Array;

  constructor(cache: Store) {
    const [{ cores }, lines] = [cache.machine, cache.array.tags.length];
    this.ofSlot = new Uint8Array(lines).fill(UNMANAGED);
    this.sizes = new Int32Array(2 * cores);
    this.targets = new Int32Array(2 * cores).fill(lines);
    this.shares = new Float64Array(cores);
    this.bypasses = cache.tally("bypasses");
    this.unfairEvictions = cache.tally("unfairEvictions");
  }

  apply(command: Partition): void {
    if (command.type !== "line-targets") return;
    for (const [core, all] of command.lines.entries()) {
      const { share = 0, lines = 0 } = command.shadows?.[core] ?? {};
      this.shares[core] = share;
      this.targets.set([all - lines, lines], 2 * core);
    }
  }

  /** The partition that a line of this core is to join. */
  of(core: number, tag: number, high: number): number {
    const share = this.shares[core];
    return 2 * core + (share > 0 && mix(tag ^ mix(high + 1)) >>> 0 < share * 2 ** 32 ? 1 : 0);
  }

  /** Says, and counts, whether a fill passes the cache by. */
  bypass(partition: number): boolean {
    const isClosed = partition % 2 === 1 && this.targets[partition] === 0;
    if (isClosed) this.bypasses[partition >> 1]++;
    return isClosed;
  }

  isOver(partition: number): boolean {
    return this.sizes[partition] > this.targets[partition];
  }

  /** An eviction is unfair if the partition that it hits is under its target, whoever causes it. */
  noteEviction(slot: number): void {
    const partition = this.ofSlot[slot];
    if (partition !== UNMANAGED && this.sizes[partition] < this.targets[partition]) {
      this.unfairEvictions[partition >> 1]++;
    }
  }

  move(slot: number, partition: number): void {
    if (this.ofSlot[slot] !== UNMANAGED) this.sizes[this.ofSlot[slot]]--;
    if (partition !== UNMANAGED) this.sizes[partition]++;
    this.ofSlot[slot] = partition;
  }
}
