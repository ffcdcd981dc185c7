import { setImmediate } from "node:timers/promises";
import type { Program } from "../../hw/programs/references.js";

/** How long work may keep the event loop from signals and messages. */
const YIELD_AFTER_MS = 25;

/** Lets the event loop run now and then. The wall clock decides only when we listen, never what is simulated. */
export class EventLoopYielder {
  private yieldedAt = performance.now();

  constructor(
    private readonly report: () => void,
    private readonly throwIfStopped: () => void,
  ) {}

  async yieldIfDue(): Promise<void> {
    if (performance.now() - this.yieldedAt > YIELD_AFTER_MS) {
      this.report();
      await setImmediate();
      this.yieldedAt = performance.now();
    }
    this.throwIfStopped();
  }

  /** Wraps the programs so that the event loop can run between batches. */
  wrap<Batch>(programs: readonly Program<Batch>[]): Program<Batch>[] {
    return programs.map((program) => ({
      filtered: program.filtered,
      next: async () => {
        await this.yieldIfDue();
        return program.next();
      },
    }));
  }
}
