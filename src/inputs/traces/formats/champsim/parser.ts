import {
  Branch,
  type DataKind,
  Kind,
  type References,
} from "../../../../../hw/programs/references.js";
import { FixedRecordParser } from "../../parsing/fixed-records.js";
import { HeldBranch, UNDECIDED } from "../../parsing/held-branch.js";
import { NOT_TAKEN, TAKEN } from "../../parsing/outcomes.js";
import { BranchLengths } from "./branch-lengths.js";
import { branchTypeOf, dataResults, Uses, usesOf } from "./registers.js";

/** Byte 9, in a record's third word. */
const TAKEN_FLAG = 0xff00;

/** One instruction's record. It starts with the instruction's address. Places are in 32-bit words. */
export interface Layout {
  readonly name: string;
  readonly bytes: number;
  /** The slots for addresses, two words each: those of stores, and at once those of loads. */
  readonly stores: number;
  readonly loads: number;
  readonly loadsEnd: number;
  /** These bits of that word are 0 in every record. */
  readonly checked: number;
  readonly zeros: number;
  /** Otherwise only the next record's address shows whether a branch was taken. */
  readonly hasBranchFlags: boolean;
  /** Up to four registers, a byte each. */
  sources(words: Int32Array, at: number): number;
  destinations(words: Int32Array, at: number): number;
}

export class InstructionRecordParser extends FixedRecordParser {
  private readonly held = new HeldBranch();
  private readonly lengths = new BranchLengths();

  /** The advice goes with a record that makes no sense. */
  constructor(
    label: string,
    private readonly layout: Layout,
    private readonly advice: string,
  ) {
    super(label, layout.bytes, { programCounters: true, dependences: true, branches: true });
  }

  parse(batch: References): void {
    const { words, layout, held } = this;
    const { stores, loads, loadsEnd } = layout;
    const step = layout.bytes / 4;
    let { at } = this;
    for (; at < words.length && batch.hasRoom && isPlausible(layout, words, at); at += step) {
      if (held.outcome === UNDECIDED) this.decide(batch, words[at]);
      batch.pushFetch(words[at], words[at + 1], 1);
      const first = batch.length - 1;
      const touchesMemory = isAnyUsed(words, at + stores, at + loadsEnd);
      if (touchesMemory) {
        pushUsed(batch, Kind.Load, words, at + loads, at + loadsEnd);
        pushUsed(batch, Kind.Store, words, at + stores, at + loads);
      }
      const sources = layout.sources(words, at);
      const destinations = layout.destinations(words, at);
      const writes = usesOf(destinations);
      const isBranch = (writes & Uses.Pc) !== 0;
      if (isBranch) this.branch(batch, at, usesOf(sources), writes);
      const usesOperands = touchesMemory || isBranch;
      const results =
        (writes & (Uses.Pc | Uses.StackPointer)) === 0
          ? destinations
          : dataResults(destinations, sources, usesOperands);
      // An instruction that neither loads, branches nor gives a result has no use for its operands.
      if (results !== 0 || usesOperands) batch.setRegisters(first, sources, results);
    }
    this.tally[0] += (at - this.at) / step;
    this.at = at;
    if (at < words.length && batch.hasRoom) {
      this.fail(`a record has no address, or flags that no tracer writes. ${this.advice}`);
    }
  }

  private branch(batch: References, at: number, reads: number, writes: number): void {
    const { words } = this;
    const { hasBranchFlags } = this.layout;
    // DPC-2 has room for one destination, so its calls and returns do not list the stack pointer.
    const type = branchTypeOf(reads, hasBranchFlags ? writes : writes | Uses.StackPointer);
    if (type !== Branch.Conditional) batch.pushBranch(words[at], words[at + 1], type);
    else if (!hasBranchFlags) this.held.hold(words[at], words[at + 1], UNDECIDED);
    else batch.pushBranch(words[at], words[at + 1], words[at + 2] & TAKEN_FLAG ? TAKEN : NOT_TAKEN);
  }

  private decide(batch: References, next: number): void {
    const { held } = this;
    held.outcome = this.lengths.isTaken(held.low, next) ? TAKEN : NOT_TAKEN;
    held.release(batch);
  }
}

export function isPlausible({ checked, zeros }: Layout, words: Int32Array, at: number): boolean {
  return (words[at] | words[at + 1]) !== 0 && (words[at + checked] & zeros) === 0;
}

/** Most instructions use no slot, and every layout has them in pairs. */
function isAnyUsed(words: Int32Array, from: number, to: number): boolean {
  let bits = 0;
  for (let at = from; at < to; at += 4)
    bits |= words[at] | words[at + 1] | words[at + 2] | words[at + 3];
  return bits !== 0;
}

/** An unused slot has the address 0. The formats have no sizes. */
function pushUsed(
  batch: References,
  kind: DataKind,
  words: Int32Array,
  from: number,
  to: number,
): void {
  for (let at = from; at < to; at += 2) {
    if ((words[at] | words[at + 1]) !== 0) batch.push(kind, words[at], words[at + 1], 1, 0);
  }
}
