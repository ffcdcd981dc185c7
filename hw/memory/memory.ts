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
  /** When the channel can start another transfer. */
  freeAt = 0;
  private latency = 0;
  private transfer = 0;

  constructor(private readonly machine: MachineDescription) {
    this.counters = Array.from({ length: machine.cores }, () => new MemoryCounters());
    this.retime(machine.core.mhz, 0);
  }

  /** Memory keeps its nanoseconds, which are more ticks of a faster clock. */
  retime(mhz: number, now: number): void {
    const { memory, core, line } = this.machine;
    const fromNs = (ns: number): number => toTicks((ns * mhz) / 1000, core);
    const transfer = fromNs(line / memory.gbPerSecond);
    if (this.freeAt > now) this.freeAt = now + ((this.freeAt - now) * transfer) / this.transfer;
    this.latency = fromNs(memory.latencyNs);
    this.transfer = transfer;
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
