/** Lets only so much work be under way at once, in the order in which it came. */
export class Semaphore {
  private readonly waiting: { readonly weight: number; start(): void }[] = [];

  constructor(private free: number) {}

  /** No weight may be more than the semaphore started with. */
  async run<Value>(work: () => Promise<Value>, weight = 1): Promise<Value> {
    const { waiting } = this;
    if (waiting.length === 0 && weight <= this.free) this.free -= weight;
    else await new Promise<void>((start) => waiting.push({ weight, start }));
    try {
      return await work();
    } finally {
      this.free += weight;
      while (waiting.length > 0 && waiting[0].weight <= this.free) {
        this.free -= waiting[0].weight;
        waiting.shift()?.start();
      }
    }
  }
}
