import type { MachineDescription } from "../contract/description.js";
import { memoryNs } from "../contract/latency.js";
import type { MemoryCounts } from "../contract/sample.js";
import { toTicks } from "../core/ticks.js";
import { Banks } from "./banks.js";

class MemoryCounters implements MemoryCounts {
  reads = 0;
  writes = 0;
}

/** One channel that starts transfers in order, no faster than its bandwidth allows, and any banks behind it. */
export class Memory {
  /** Per core. */
  readonly counters: readonly MemoryCounters[];
  /** When the channel can start another transfer. */
  freeAt = 0;
  /** A read leaves the line to the cache, which must write it back even if it is clean. */
  readonly erases: boolean;
  /** With no buffer to wait in, a victim is written before the read that evicts it. */
  readonly writesFirst: boolean;
  private readonly banks: Banks | undefined;
  private latency = 0;
  private transfer = 0;

  constructor(private readonly machine: MachineDescription) {
    this.counters = Array.from({ length: machine.cores }, () => new MemoryCounters());
    const { banks, reads, writeBuffer } = machine.memory;
    this.banks = banks > 0 ? new Banks(machine) : undefined;
    this.erases = reads === "delayed";
    this.writesFirst = banks > 0 && !writeBuffer;
    this.retime(machine.core.mhz, 0);
  }

  /** Memory keeps its nanoseconds, which are more ticks of a faster clock. */
  retime(mhz: number, now: number): void {
    const { memory, core, line } = this.machine;
    const fromNs = (ns: number): number => toTicks((ns * mhz) / 1000, core);
    const transfer = fromNs(line / memory.gbPerSecond);
    if (this.freeAt > now) this.freeAt = now + ((this.freeAt - now) * transfer) / this.transfer;
    this.latency = fromNs(memoryNs(memory));
    if (this.banks) this.banks.duration = this.latency;
    this.transfer = transfer;
  }

  /** Gives the time at which the line is back. */
  read(core: number, tag: number, high: number, now: number): number {
    this.counters[core].reads++;
    const start = this.occupy(now);
    if (!this.banks) return Math.round(start + this.latency);
    const backAt = this.banks.read(core, tag, high, start);
    if (this.machine.memory.reads === "immediate") this.write(core, tag, high, now);
    return Math.round(backAt);
  }

  /** Gives the time at which the channel takes the write. A part of a line costs a whole burst. */
  write(core: number, tag: number, high: number, now: number): number {
    this.counters[core].writes++;
    const start = this.occupy(now);
    if (this.machine.memory.reads !== "hwang") this.banks?.write(core, tag, high, start);
    return Math.round(start);
  }

  private occupy(now: number): number {
    const start = Math.max(now, this.freeAt);
    this.freeAt = start + this.transfer;
    return start;
  }
}
