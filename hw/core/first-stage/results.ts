const NEVER = Number.POSITIVE_INFINITY;

enum Field {
  BlocksAt,
  RenamedBefore,
  Time,
  Dependence,
  Count,
}

/** A queue of the results that can hold up dispatch. Its getters are those of the oldest. */
export class Results {
  private readonly fields: Float64Array;
  private oldest = 0;
  private next = 0;

  constructor(capacity: number) {
    this.fields = new Float64Array((capacity + 1) * Field.Count);
  }

  get isEmpty(): boolean {
    return this.oldest === this.next;
  }

  get isFull(): boolean {
    return this.oldest === this.after(this.next);
  }

  /** The instruction count at which it stops dispatch. */
  get blocksAt(): number {
    return this.isEmpty ? NEVER : this.fields[this.oldest + Field.BlocksAt];
  }

  /** The physical registers that older instructions had taken. */
  get renamedBefore(): number {
    return this.isEmpty ? NEVER : this.fields[this.oldest + Field.RenamedBefore];
  }

  get time(): number {
    return this.fields[this.oldest + Field.Time];
  }

  get dependence(): number {
    return this.fields[this.oldest + Field.Dependence];
  }

  push(blocksAt: number, renamedBefore: number, time: number, dependence: number): void {
    const { fields, next: at } = this;
    fields[at + Field.BlocksAt] = blocksAt;
    fields[at + Field.RenamedBefore] = renamedBefore;
    fields[at + Field.Time] = time;
    fields[at + Field.Dependence] = dependence;
    this.next = this.after(at);
  }

  shift(): void {
    this.oldest = this.after(this.oldest);
  }

  private after(at: number): number {
    return at + Field.Count === this.fields.length ? 0 : at + Field.Count;
  }
}
