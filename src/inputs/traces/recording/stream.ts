// Packs what our Valgrind tool writes. `tool.c` describes the stream.
import { Branch, Kind, References } from "../../../../hw/programs/references.js";
import { dataResults } from "../formats/champsim/registers.js";
import { Packer } from "../packed/packer.js";
import type { Traits } from "../parsing/format.js";
import type { NoteId } from "../parsing/notes.js";
import type { Slice } from "../selection.js";
import { Field, Item, Piece, WORD } from "./pieces.js";

enum Message {
  Piece,
  Definition,
  Thread,
  Start,
  Skipped,
  Fork,
  Undecodable,
}

const TRAITS: Traits = {
  filtered: false,
  instructions: true,
  programCounters: true,
  sizes: true,
  dependences: true,
  branches: true,
};

/** A batch holds at most one of Valgrind's blocks. Accesses leave room for its 100 instructions and its branch. */
const [BATCH_RECORDS, MOST_WITH_ACCESSES] = [4096, 3968];

/** An instruction that Valgrind could not decode. */
export interface Undecodable {
  readonly address: bigint;
  /** Its first two, the first in the low byte. */
  readonly bytes: number;
}

/** It takes the slice itself, since the tool has left out most of what is skipped. */
export class StreamPacker {
  readonly notes = new Set<NoteId>();
  /** The instructions so far, skipped ones included. */
  position = 0;
  /** The last one that the program met. */
  undecodable: Undecodable | undefined;
  hasStarted = false;

  private readonly skip: number;
  private readonly limit: number;
  private readonly packer = new Packer();
  private readonly batch = References.verbatim(BATCH_RECORDS);
  private pieces: Piece[] = [];

  private bytes = new Uint8Array(0);
  private byteCount = 0;
  private numbers = new Int32Array(0);
  private at = 0;

  private runningThread = 0;
  /** -1 before the first instruction of the slice. */
  private packedThread = -1;
  /** The first record of the instruction at hand, or -1 if it is outside the slice. */
  private first = -1;
  private sources = 0;

  constructor({ skip = 0, instructions = Number.POSITIVE_INFINITY }: Slice) {
    this.skip = skip;
    this.limit = skip + instructions;
  }

  get isComplete(): boolean {
    return this.position > this.limit;
  }

  /** Those of the slice so far. */
  get instructions(): number {
    return Math.max(0, Math.min(this.position, this.limit) - this.skip);
  }

  start(): Buffer {
    return this.packer.start("valgrind", TRAITS);
  }

  /** Gives each frame as it fills. */
  *add(chunk: Buffer): Generator<Buffer> {
    const rest = this.bytes.subarray(4 * this.at, this.byteCount);
    this.byteCount = rest.length + chunk.length;
    if (this.byteCount > this.bytes.length) this.bytes = new Uint8Array(2 * this.byteCount);
    this.bytes.set(rest);
    this.bytes.set(chunk, rest.length);
    this.numbers = new Int32Array(this.bytes.buffer, 0, this.byteCount >> 2);
    this.at = 0;
    while (this.fillFrame()) yield this.packer.flush(this.notes);
  }

  end(): Buffer {
    this.packBatch();
    return this.packer.end(this.notes);
  }

  /** Says false if the messages or the slice end first. */
  private fillFrame(): boolean {
    while (!this.packer.isFull) if (this.isComplete || !this.takeMessage()) return false;
    return true;
  }

  /** Says false if not all of the next one has come. */
  private takeMessage(): boolean {
    const { numbers } = this;
    const body = this.at + WORD;
    if (body > numbers.length) return false;
    const type = numbers[this.at];
    const value = numbers[this.at + 1];
    const end = body + this.lengthOf(type, value);
    if (end > numbers.length) return false;
    if (type === Message.Piece) this.takePiece(this.pieces[value], body);
    else this.takeNotice(type, value, numbers.subarray(body, end));
    this.at = end;
    return true;
  }

  private lengthOf(type: Message, value: number): number {
    if (type === Message.Piece)
      return WORD * (this.pieces[value].accesses + this.pieces[value].outcomes);
    if (type === Message.Definition) return value * Field.Count;
    return type === Message.Skipped || type === Message.Undecodable ? WORD : 0;
  }

  /** Most pieces have run before, and then only their addresses are packed. */
  private takePiece(piece: Piece, at: number): void {
    const { numbers, batch } = this;
    const { encoder } = this.packer;
    if (piece.startsInstruction && batch.length > 0) this.packBatch();
    if (!this.isRepeatable(piece, at)) {
      this.expand(piece, at);
      return;
    }
    const outcome = piece.outcomes && numbers[at + WORD * piece.accesses];
    const stretch = piece.packed[outcome];
    if (stretch && encoder.repeat(stretch, numbers, at)) this.position += piece.instructions;
    else {
      this.expand(piece, at);
      piece.packed[outcome] = encoder.addStretch(batch);
      batch.clear();
    }
  }

  /** Whether this run of a piece gives all of its records, and no others. */
  private isRepeatable({ isWhole, instructions, accesses }: Piece, at: number): boolean {
    const { numbers, position } = this;
    if (!isWhole || this.runningThread !== this.packedThread) return false;
    if (position < this.skip || position + instructions > this.limit) return false;
    for (let i = at; i < at + WORD * accesses; i += WORD)
      if ((numbers[i] | numbers[i + 1]) === 0) return false;
    return true;
  }

  private packBatch(): void {
    this.packer.encoder.add(this.batch);
    this.batch.clear();
  }

  private expand({ items }: Piece, start: number): void {
    const { numbers, batch } = this;
    for (let item = 0, at = start; item < items.length; item += Field.Count) {
      const type = items[item] & 0xff;
      const small = items[item] >>> 8;
      if (type === Item.Instruction) {
        this.first = -1;
        if (++this.position > this.limit) return;
        if (this.position <= this.skip) continue;
        if (this.runningThread !== this.packedThread) this.enterThread();
        batch.pushFetch(items[item + Field.Low], items[item + Field.High], small);
        this.first = batch.length - 1;
        this.sources = items[item + Field.Registers];
      } else if (type !== Item.End) {
        const low = numbers[at];
        const high = numbers[at + 1];
        at += WORD;
        if (this.first < 0 || (low | high) === 0 || batch.length >= MOST_WITH_ACCESSES) continue;
        batch.push(type === Item.Load ? Kind.Load : Kind.Store, low, high, small, 0);
      } else if (this.first >= 0) {
        const outcome = small === Branch.Conditional ? small | (numbers[at] * Branch.Taken) : small;
        this.endInstruction(outcome, items[item + Field.Registers]);
      }
    }
  }

  private enterThread(): void {
    if (this.packedThread >= 0) this.notes.add("threads");
    this.packedThread = this.runningThread;
    this.batch.pushThread(this.runningThread);
  }

  /** By the same rules as for ChampSim's traces. */
  private endInstruction(outcome: number, destinations: number): void {
    const { batch, first } = this;
    if (outcome !== 0) batch.pushBranch(batch.lows[first], batch.highs[first], outcome);
    const usesOperands = batch.length > first + 1;
    const results = dataResults(destinations, this.sources, usesOperands);
    if (results !== 0 || usesOperands) batch.setRegisters(first, this.sources, results);
  }

  private takeNotice(type: Message, value: number, body: Int32Array): void {
    const word = (): bigint => (BigInt(body[1] >>> 0) << 32n) | BigInt(body[0] >>> 0);
    if (type === Message.Thread) this.runningThread = value;
    else if (type === Message.Definition) this.pieces.push(new Piece(body));
    else if (type === Message.Skipped) this.position = Number(word());
    else if (type === Message.Fork) this.notes.add("forked");
    else if (type === Message.Undecodable) this.undecodable = { address: word(), bytes: value };
    else {
      // The first program, or one that has taken its place by exec.
      this.hasStarted = true;
      this.pieces = [];
    }
  }
}
