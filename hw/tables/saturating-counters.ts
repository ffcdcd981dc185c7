/** Counters that stop at 0 and at their top. */
export class SaturatingCounters {
  private readonly values: Uint16Array;

  constructor(
    count: number,
    readonly top: number,
    initial = 0,
  ) {
    this.values = new Uint16Array(count).fill(initial);
  }

  at(index: number): number {
    return this.values[index];
  }

  set(index: number, value: number): void {
    this.values[index] = Math.max(0, Math.min(this.top, value));
  }

  add(index: number, step: number): void {
    this.set(index, this.values[index] + step);
  }

  /** Whether its top bit is set. */
  isHigh(index: number): boolean {
    return 2 * this.values[index] > this.top;
  }
}
