import {
  Branch,
  Kind,
  type References,
  typeOfBranch,
} from "../../../../../hw/programs/references.js";
import { NOT_TAKEN } from "../../parsing/outcomes.js";
import { FLAGS, PC, STACK_POINTER } from "./registers.js";

const RECORD_BYTES = 64;
const CHUNK_BYTES = 2 ** 20;

/** Where the fields of a standard record start, in bytes, and how many slots each list has. */
const [IS_BRANCH, IS_TAKEN, DESTINATIONS, SOURCES, STORES, LOADS] = [8, 9, 10, 12, 16, 32];
const [MOST_DESTINATIONS, MOST_SOURCES, MOST_STORES, MOST_LOADS] = [2, 4, 2, 4];

/** It stands for a register that would be taken for the PC, and for one that a branch must seem to read. */
const SPARE = 255;

function namesIn(list: number): number[] {
  const names: number[] = [];
  for (let rest = list; rest !== 0; rest >>>= 8) if ((rest & 0xff) !== 0) names.push(rest & 0xff);
  return names;
}

/** ChampSim tells a branch's type by the registers that it reads and writes. */
function branchRegisters(
  type: Branch,
  sources: readonly number[],
  results: readonly number[],
): [number[], number[]] {
  const general = sources.filter((name) => name !== PC && name !== STACK_POINTER && name !== FLAGS);
  const target = general.length > 0 ? general : [SPARE];
  const withResult = [PC, ...results.filter((name) => name !== STACK_POINTER)];
  if (type === Branch.Jump) return [[], withResult];
  if (type === Branch.IndirectJump) return [target, withResult];
  if (type === Branch.Call)
    return [
      [PC, STACK_POINTER],
      [PC, STACK_POINTER],
    ];
  if (type === Branch.IndirectCall)
    return [
      [PC, STACK_POINTER, ...target],
      [PC, STACK_POINTER],
    ];
  if (type === Branch.Return)
    return [
      [STACK_POINTER, ...general],
      [PC, STACK_POINTER],
    ];
  return [[PC, ...(sources.includes(FLAGS) ? [FLAGS, ...general] : target)], withResult];
}

/** Turns verbatim batches into ChampSim's standard records. */
export class ChampsimWriter {
  instructions = 0;
  /** Accesses for which their instruction's record had no slot left. */
  dropped = 0;

  /** The record of the instruction at hand, which is whole only once the next one starts. */
  private readonly record = Buffer.alloc(RECORD_BYTES);
  private isOpen = false;
  private loads = 0;
  private stores = 0;
  private sources = 0;
  private destinations = 0;
  private outcome = 0;
  /** A record with no address would be taken for damage. */
  private readonly pc = Int32Array.of(4096, 0);

  private chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  private length = 0;

  /** Gives each chunk as it fills. */
  *add(batch: References): Generator<Buffer> {
    const { kinds, lows, highs } = batch;
    for (let at = 0; at < batch.length; at++) {
      const kind = kinds[at];
      if (kind === Kind.Fetch || kind === Kind.Pc) this.pc.set([lows[at], highs[at]]);
      for (let left = batch.instructions[at]; left > 0; left--) {
        this.endInstruction();
        if (this.length === CHUNK_BYTES) yield this.take();
        this.startInstruction();
      }
      if (kind === Kind.Load) this.addAccess(LOADS, this.loads++, MOST_LOADS, batch, at);
      else if (kind === Kind.Store) this.addAccess(STORES, this.stores++, MOST_STORES, batch, at);
      else if (kind === Kind.Branch) this.outcome = batch.sizes[at];
      this.sources ||= batch.sources[at];
      this.destinations ||= batch.destinations[at];
    }
  }

  end(): Buffer {
    this.endInstruction();
    return this.take();
  }

  private take(): Buffer {
    const full = this.chunk.subarray(0, this.length);
    [this.chunk, this.length] = [Buffer.allocUnsafe(CHUNK_BYTES), 0];
    return full;
  }

  private startInstruction(): void {
    this.record.fill(0);
    this.record.writeInt32LE(this.pc[0], 0);
    this.record.writeInt32LE(this.pc[1], 4);
    this.loads = this.stores = this.sources = this.destinations = this.outcome = 0;
    this.isOpen = true;
    this.instructions++;
  }

  private addAccess(
    start: number,
    slot: number,
    slots: number,
    batch: References,
    at: number,
  ): void {
    if (slot >= slots) {
      this.dropped++;
      return;
    }
    this.record.writeInt32LE(batch.lows[at], start + 8 * slot);
    this.record.writeInt32LE(batch.highs[at], start + 8 * slot + 4);
  }

  private endInstruction(): void {
    const { record, outcome } = this;
    if (!this.isOpen) return;
    const [read, written] = [namesIn(this.sources), namesIn(this.destinations)];
    const plain = (names: number[]): number[] => names.map((name) => (name === PC ? SPARE : name));
    const [sources, destinations] =
      outcome === 0
        ? [plain(read), plain(written)]
        : branchRegisters(typeOfBranch(outcome), read, plain(written));
    record[IS_BRANCH] = Number(outcome !== 0);
    record[IS_TAKEN] = Number(outcome !== 0 && outcome !== NOT_TAKEN);
    record.set(sources.slice(0, MOST_SOURCES), SOURCES);
    // Of too many results, the flags are the least often read.
    const kept =
      destinations.length > MOST_DESTINATIONS
        ? destinations.filter((name) => name !== FLAGS)
        : destinations;
    record.set(kept.slice(0, MOST_DESTINATIONS), DESTINATIONS);
    this.length += record.copy(this.chunk, this.length);
  }
}
