import type { MachineDescription } from "../contract/description.js";
import type { MemoryCounts } from "../contract/sample.js";
import { toTicks } from "../core/ticks.js";

class MemoryCounters implements MemoryCounts {
  reads = 0;
  writes = 0;
}

/** One channel that starts transfers in order, no faster than its bandwidth allows. */
export class Memory {
  /** Per core. */
  readonly counters: readonly MemoryCounters[];
  private readonly latency: number;
  private readonly transfer: number;
  private freeAt = 0;

  constructor({ memory, core, line, cores }: MachineDescription) {
    const fromNs = (ns: number): number => toTicks((ns * core.mhz) / 1000, core);
    this.latency = fromNs(memory.latencyNs);
    this.transfer = fromNs(line / memory.gbPerSecond);
    this.counters = Array.from({ length: cores }, () => new MemoryCounters());
  }

  /** Gives the time at which the line is back. */
  read(core: number, now: number): number {
    this.counters[core].reads++;
    return Math.round(this.occupy(now) + this.latency);
  }

  /** Gives the time at which the channel takes the write. A part of a line costs a whole burst. */
  write(core: number, now: number): number {
    this.counters[core].writes++;
    return Math.round(this.occupy(now));
  }

  private occupy(now: number): number {
    const start = Math.max(now, this.freeAt);
    this.freeAt = start + this.transfer;
    return start;
  }
}
