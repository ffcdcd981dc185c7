/** Miss status holding registers: each data request to the LLC holds one until it is done. */
export class Mshrs {
  /** When each register is free, as a ring in rising order from `first`. */
  private readonly freeTimes: Float64Array;
  private first = 0;

  constructor(count: number) {
    this.freeTimes = new Float64Array(count);
  }

  get freeAt(): number {
    return this.freeTimes[this.first];
  }

  heldAt(time: number): number {
    const { freeTimes } = this;
    let held = 0;
    for (let i = 0; i < freeTimes.length; i++) if (freeTimes[i] > time) held++;
    return held;
  }

  /** Takes the register that is free first. */
  holdUntil(time: number): void {
    const { freeTimes } = this;
    const last = freeTimes.length - 1;
    let at = this.first;
    this.first = at === last ? 0 : at + 1;
    while (at !== this.first) {
      const before = at === 0 ? last : at - 1;
      if (freeTimes[before] <= time) break;
      freeTimes[at] = freeTimes[before];
      at = before;
    }
    freeTimes[at] = time;
  }
}
