/** The power state of the LLC's lines. Times are in ticks, and never go back. */
export interface LinePower {
  readonly awake: AwakeTime;
  /** Lets time pass. */
  advance(now: number): void;
  /** An access has looked in a set, and found this slot or NONE. Gives the ticks that it adds. */
  access(set: number, slot: number): number;
  /** Whether the set can take a line now. */
  admits?(set: number, core: number): boolean;
  filled?(slot: number): void;
}

/** The share of a cache that is awake, and its mean over time. */
export class AwakeTime {
  private area = 0;
  private changedAt = 0;
  private readAt = 0;

  /** Both are in any one unit. */
  constructor(
    public amount: number,
    private readonly all: number,
  ) {}

  set(amount: number, at: number): void {
    this.area += this.amount * (at - this.changedAt);
    this.changedAt = at;
    this.amount = amount;
  }

  /** The mean since the last call. */
  take(now: number): number {
    this.set(this.amount, now);
    const mean = now > this.readAt ? this.area / (now - this.readAt) : this.amount;
    this.area = 0;
    this.readAt = now;
    return mean / this.all;
  }
}
