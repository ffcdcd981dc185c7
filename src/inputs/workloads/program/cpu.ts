import {
  Branch,
  type DataKind,
  Kind,
  type References,
} from "../../../../hw/programs/references.js";
import { shareOf, type Thread } from "./threads.js";

/** Registers. A value that no load feeds, such as a loop index, needs none. */
export enum R {
  None,
  A,
  B,
  C,
  D,
}

/** The most instructions that a workload may run between two looks at `mustYield`. */
const LONGEST_STEP = 1100;

const INSTRUCTION_BYTES = 4;
const BLOCK_BYTES = 256;
const CODE_BYTES = 2 ** 20;
const PAGE_BYTES = 4096;

/** Two source registers as one operand. */
export function both(first: R, second: R): number {
  return first | (second << 8);
}

/** What a workload runs on. It records each instruction's fetch, data address, registers and outcome. */
export class Cpu {
  /** Instructions so far. */
  instructions = 0;
  /** The instruction count at which its phase is over. */
  deadline = Number.POSITIVE_INFINITY;
  private pc = 0;
  private heap = CODE_BYTES;

  /** The region is the upper half of its code's address, and keeps phases apart. */
  constructor(
    private readonly batch: References,
    private readonly region: number,
    /** Its core in the mix. */
    readonly core: number,
    private readonly thread: Thread,
  ) {}

  /** Its thread's part of a parallel loop: the first iteration, and the one after its last. */
  shareOf(iterations: number): [number, number] {
    return shareOf(iterations, this.thread);
  }

  get mustYield(): boolean {
    const { batch } = this;
    return batch.length + 2 * LONGEST_STEP > batch.capacity || this.instructions >= this.deadline;
  }

  /** The address of a new, page-aligned array. */
  allocate(bytes: number): number {
    const address = this.heap;
    this.heap += Math.ceil(bytes / PAGE_BYTES) * PAGE_BYTES;
    return address;
  }

  /** Goes to a numbered block of code, so that an instruction always has the same address. */
  enter(block: number): void {
    this.pc = block * BLOCK_BYTES;
  }

  /** `via` holds the registers that the address is computed from. */
  load(address: number, into: number, via: number = R.None): void {
    this.access(Kind.Load, address, into, via);
  }

  store(address: number, via: number = R.None): void {
    this.access(Kind.Store, address, R.None, via);
  }

  /** Instructions that touch no memory, the last of which makes `into` from `sources`. */
  compute(count: number, into: number = R.None, sources: number = R.None): void {
    const { batch } = this;
    for (let left = count; left > 0; left--) {
      const lineEnd = (this.pc | (batch.fetchLine - 1)) + 1;
      this.fetch();
      const sameLine = Math.min(left - 1, (lineEnd - this.pc) / INSTRUCTION_BYTES) | 0;
      if (sameLine <= 0) continue;
      batch.pushRefetch(sameLine);
      this.advance(sameLine);
      left -= sameLine;
    }
    if (into !== R.None) batch.setRegisters(batch.length - 1, sources, into);
  }

  /** Instructions that touch no memory, the last of which is a conditional branch on `sources`. */
  branch(count: number, isTaken: boolean, sources: number = R.None): void {
    const { batch } = this;
    this.compute(count);
    if (sources !== R.None) batch.setRegisters(batch.length - 1, sources, R.None);
    const outcome = isTaken ? Branch.Conditional | Branch.Taken : Branch.Conditional;
    batch.pushBranch(this.pc - INSTRUCTION_BYTES, this.region, outcome);
  }

  private access(kind: DataKind, address: number, into: number, via: number): void {
    const { batch } = this;
    this.fetch();
    const first = batch.length - 1;
    batch.push(kind, address | 0, this.region + Math.floor(address / 2 ** 32), 1, 0);
    batch.setRegisters(first, via, into);
  }

  private fetch(): void {
    this.batch.pushFetch(this.pc, this.region, INSTRUCTION_BYTES);
    this.advance(1);
  }

  private advance(instructions: number): void {
    this.pc += instructions * INSTRUCTION_BYTES;
    this.instructions += instructions;
  }
}
