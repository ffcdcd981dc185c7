/** A row of counters for each core. */
export class CounterRows {
  private readonly counts: Float64Array;

  constructor(
    cores: number,
    private readonly length: number,
  ) {
    this.counts = new Float64Array(cores * length);
  }

  count(core: number, index: number): void {
    this.counts[core * this.length + index]++;
  }

  /** Reads and clears a core's row. */
  take(core: number): number[] {
    const row = this.counts.subarray(core * this.length, (core + 1) * this.length);
    const counts = [...row];
    row.fill(0);
    return counts;
  }
}
