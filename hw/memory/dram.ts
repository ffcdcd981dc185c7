import type { MachineDescription } from "../contract/description.js";
import { type Memory, ticksOfNs } from "./memory.js";
import { RowBuffers } from "./row-buffers.js";

/** Shares of the write queue: at the first, writes go before reads until they are below the second. */
const HIGH_WATERMARK = 7 / 8;
const LOW_WATERMARK = 6 / 8;

const NEVER = Number.POSITIVE_INFINITY;

interface Write {
  readonly bank: number;
  readonly row: number;
  readonly queuedAt: number;
}

/** A DRAM controller that puts reads first. It writes while no read is under way, or when it must. */
export class Dram implements Memory {
  freeAt = 0;
  private readonly rows: RowBuffers;
  private readonly writes: Write[] = [];
  private readsDoneAt = 0;
  /** When the data bus has done the writes so far, if it was turned to writing since the last read. */
  private writtenAt: number | undefined;
  /** When it has been turned back. */
  private readableAt = 0;
  private transfer = 0;
  private turnaround = 0;

  constructor(private readonly machine: MachineDescription) {
    this.rows = new RowBuffers(machine);
    this.retime(machine.core.mhz);
  }

  retime(mhz: number): void {
    const { machine } = this;
    this.rows.retime(mhz);
    this.transfer = ticksOfNs(machine.line / machine.memory.gbPerSecond, mhz, machine);
    this.turnaround = ticksOfNs(machine.memory.turnaroundNs, mhz, machine);
  }

  read(core: number, tag: number, high: number, now: number): number {
    const { rows, transfer } = this;
    this.writeWhileIdle(now);
    const start = Math.max(now, this.freeAt);
    if (this.writtenAt !== undefined) {
      // The read cuts short the writes that are still queued.
      const stoppedAt = this.writes.length > 0 ? start : this.writtenAt;
      this.readableAt = stoppedAt + this.turnaround;
      this.writtenAt = undefined;
    }
    this.freeAt = start + transfer;
    rows.locate(core, tag, high);
    const doneAt = Math.max(rows.doneAt(rows.bank, rows.row, start), this.readableAt + transfer);
    rows.occupy(rows.bank, rows.row, start, doneAt);
    this.readsDoneAt = Math.max(this.readsDoneAt, doneAt);
    return Math.round(doneAt);
  }

  write(core: number, tag: number, high: number, now: number): number {
    const { rows, writes } = this;
    const { writeQueue } = this.machine.memory;
    this.writeWhileIdle(now);
    const takenAt = Math.max(now, this.writtenAt === undefined ? 0 : this.freeAt);
    rows.locate(core, tag, high);
    writes.push({ bank: rows.bank, row: rows.row, queuedAt: now });
    if (writes.length >= HIGH_WATERMARK * writeQueue) {
      while (writes.length >= LOW_WATERMARK * writeQueue) this.writeOldest(now, NEVER);
      this.freeAt = Math.max(this.freeAt, this.writtenAt ?? 0);
    }
    return Math.round(takenAt);
  }

  private writeWhileIdle(now: number): void {
    while (now > this.readsDoneAt && this.writes.length > 0) {
      if (!this.writeOldest(this.writes[0].queuedAt, now)) return;
    }
  }

  /** Starts it no sooner than one time. Says false, and leaves it queued, if it is not done by another. */
  private writeOldest(from: number, until: number): boolean {
    const { rows } = this;
    const [{ bank, row }] = this.writes;
    const start = Math.max(from, this.readsDoneAt);
    this.writtenAt ??= start + this.turnaround;
    const doneAt = Math.max(rows.doneAt(bank, row, start), this.writtenAt + this.transfer);
    if (doneAt > until) return false;
    rows.occupy(bank, row, start, doneAt);
    this.writtenAt = doneAt;
    this.writes.shift();
    return true;
  }
}
