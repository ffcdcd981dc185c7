import { AGE_BANDS, readsPerTick } from "../contract/ages.js";
import type { MachineDescription } from "../contract/description.js";

const STAMP_MASK = 2 ** (AGE_BANDS - 1) - 1;

/** For each core, a coarse clock of its LLC reads. */
export class AgeClocks {
  /** Per core: the stamp that a line gets now. */
  readonly now: Uint16Array;
  private readonly reads: Int32Array;
  private readonly readsPerTick: number;

  constructor(machine: MachineDescription) {
    this.now = new Uint16Array(machine.cores);
    this.reads = new Int32Array(machine.cores);
    this.readsPerTick = readsPerTick(machine);
  }

  /** Whether the core's next read starts a tick. */
  isDue(core: number): boolean {
    return this.reads[core] + 1 === this.readsPerTick;
  }

  read(core: number): void {
    if (++this.reads[core] < this.readsPerTick) return;
    this.reads[core] = 0;
    this.now[core] = (this.now[core] + 1) & STAMP_MASK;
  }

  ageOf(core: number, stamp: number): number {
    return (this.now[core] - stamp) & STAMP_MASK;
  }
}
