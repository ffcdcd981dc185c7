import type { LlcDescription } from "../contract/description.js";
import { NONE } from "./sentinels.js";

export interface Addressing {
  /** In bytes. */
  readonly line: number;
  /** By default `modulo`. */
  readonly indexing?: LlcDescription["indexing"];
  /** By default each core has its own. */
  readonly addressSpaces?: readonly number[];
}

/** Maps lines to sets. Two indices over the same addressing nest where one count divides the other. */
export class SetIndex {
  readonly sets: number;
  readonly addressing: Addressing;
  private readonly lineBits: number;
  private readonly setMask: number;
  private readonly isHashed: boolean;
  /** What bits 32 and 48 of an address add to its set number. */
  private readonly bit32: number;
  private readonly bit48: number;

  constructor(sets: number, { line, indexing, addressSpaces }: Addressing) {
    this.sets = sets;
    this.addressing = { line, indexing, addressSpaces };
    this.lineBits = 31 - Math.clz32(line);
    this.isHashed = indexing === "xor";
    this.setMask = (sets & (sets - 1)) === 0 && !this.isHashed ? sets - 1 : NONE;
    this.bit32 = (2 ** 32 / line) % sets;
    this.bit48 = (2 ** 48 / line) % sets;
  }

  /** The 64-bit line address, or its hash, modulo the set count. */
  setOf(tag: number, high: number): number {
    const low = tag >>> this.lineBits;
    return this.setMask === NONE ? this.divide(low, high) : low & this.setMask;
  }

  private divide(low: number, high: number): number {
    if (this.isHashed) {
      const folded = low ^ high;
      return (((folded ^ (folded >>> 10) ^ (folded >>> 20)) >>> 0) % this.sets) | 0;
    }
    return ((low + (high & 0xffff) * this.bit32 + (high >>> 16) * this.bit48) % this.sets) | 0;
  }
}
