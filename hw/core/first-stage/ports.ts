import type { Moment } from "../../timing/moment.js";

/** Cycles of base time that are booked at once. A later one takes the place of an earlier. */
const CYCLES = 1024;

/** Lets so many accesses start in each cycle of base time. Older ones go first, as they ask first. */
export class Ports {
  private readonly cycles = new Float64Array(CYCLES).fill(-1);
  private readonly taken = new Uint8Array(CYCLES);

  constructor(
    private readonly count: number,
    private readonly ticksPerCycle: number,
  ) {}

  /** Moves an access on to the first cycle with a free port, and takes that port. */
  book(at: Moment): void {
    const { cycles, taken } = this;
    for (let cycle = Math.floor(at.time / this.ticksPerCycle); ; cycle++) {
      const slot = cycle & (CYCLES - 1);
      if (cycles[slot] !== cycle) {
        cycles[slot] = cycle;
        taken[slot] = 0;
      }
      if (taken[slot] < this.count) {
        taken[slot]++;
        return;
      }
      at.add(this.ticksPerCycle);
    }
  }
}
