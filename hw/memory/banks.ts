import type { MachineDescription } from "../contract/description.js";
import { SetIndex } from "../tables/set-index.js";

/** DRAM banks, each of which does one thing at a time, in the order asked. */
export class Banks {
  /** What a read or a write takes, in ticks. */
  duration = 0;
  private readonly index: SetIndex;
  private readonly freeAt: Float64Array;
  /** Per bank: the line that is in its buffer, and until when. */
  private readonly tags: Int32Array;
  private readonly highs: Int32Array;
  private readonly owners: Uint8Array;
  private readonly bufferedUntil: Float64Array;

  constructor(private readonly machine: MachineDescription) {
    const { banks } = machine.memory;
    this.index = new SetIndex(banks, machine);
    this.freeAt = new Float64Array(banks);
    this.tags = new Int32Array(banks);
    this.highs = new Int32Array(banks);
    this.owners = new Uint8Array(banks);
    this.bufferedUntil = new Float64Array(banks);
  }

  /** Gives the time at which the line is back. */
  read(core: number, tag: number, high: number, now: number): number {
    const bank = this.index.setOf(tag, high);
    const isInBuffer =
      this.bufferedUntil[bank] > now &&
      this.tags[bank] === tag &&
      this.highs[bank] === high &&
      this.owners[bank] === core;
    return isInBuffer ? now : this.occupy(bank, now);
  }

  /** Gives the time at which the bank takes it. */
  write(core: number, tag: number, high: number, now: number): number {
    const bank = this.index.setOf(tag, high);
    const doneAt = this.occupy(bank, now);
    if (this.machine.memory.writeBuffer) {
      this.tags[bank] = tag;
      this.highs[bank] = high;
      this.owners[bank] = core;
      this.bufferedUntil[bank] = doneAt;
    }
    return doneAt - this.duration;
  }

  private occupy(bank: number, now: number): number {
    this.freeAt[bank] = Math.max(now, this.freeAt[bank]) + this.duration;
    return this.freeAt[bank];
  }
}
