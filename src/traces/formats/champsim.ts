import { endianness } from "node:os";
import { type DataKind, Kind, type References } from "../../../hw/core/references.js";
import { InputError } from "../../errors.js";
import type { Parser, TraceFormat } from "../format.js";

const RECORD_BYTES = 64;

/** Offsets in the standard record, in little-endian words of 32 bits. */
enum Word {
  Ip = 0,
  /** Two branch flags, then two destination registers. */
  Flags = 2,
  Sources = 3,
  Stores = 4,
  Loads = 8,
  Count = 16,
}

enum Register {
  StackPointer = 6,
  InstructionPointer = 26,
}

class ChampSimParser implements Parser {
  readonly notes = [];
  /** The whole records of the last chunk, and a copy of the bytes after them. */
  private words: Int32Array = new Int32Array(0);
  private rest = Buffer.alloc(0);
  private at = 0;
  /** Where `words` starts in the file. */
  private offset = 0;

  constructor(private readonly label: string) {}

  feed(chunk: Buffer | undefined): void {
    const { rest } = this;
    if (!chunk) {
      if (rest.length > 0) this.fail(`the file is cut short, ${rest.length} bytes into a record`);
      return;
    }
    const bytes = rest.length === 0 ? chunk : Buffer.concat([rest, chunk]);
    this.offset += this.words.byteLength;
    this.at = 0;
    this.words = wholeRecords(bytes);
    this.rest = Buffer.from(bytes.subarray(this.words.byteLength));
  }

  parse(batch: References): void {
    const { words } = this;
    let { at } = this;
    for (; at < words.length && batch.hasRoom && isPlausible(words, at); at += Word.Count) {
      batch.pushFetch(words[at + Word.Ip], words[at + Word.Ip + 1], 1);
      const first = batch.length - 1;
      const loads = at + Word.Loads;
      const stores = at + Word.Stores;
      if ((used(words, loads) | used(words, loads + 4)) !== 0) {
        pushUsed(batch, Kind.Load, words, loads, at + Word.Count);
      }
      if (used(words, stores) !== 0) pushUsed(batch, Kind.Store, words, stores, loads);
      const touchesMemory = batch.length > first + 1;
      const flags = words[at + Word.Flags];
      const results =
        dataResult((flags >>> 16) & 0xff, touchesMemory) |
        (dataResult(flags >>> 24, touchesMemory) << 8);
      // An instruction that neither loads nor gives a result has no use for its operands.
      if (results !== 0 || touchesMemory)
        batch.setRegisters(first, words[at + Word.Sources], results);
    }
    this.at = at;
    if (at < words.length && batch.hasRoom) {
      this.fail("a record has no address, or a branch flag above 1");
    }
  }

  private fail(reason: string): never {
    throw new InputError(
      `${this.label}, byte ${this.offset + this.at * 4}: ${reason}. ` +
        "A ChampSim trace is whole 64-byte records; a fork's other layouts are not read",
    );
  }
}

/** In place, where the bytes are aligned and the computer is little-endian. */
function wholeRecords(bytes: Buffer): Int32Array {
  const length = bytes.length - (bytes.length % RECORD_BYTES);
  if (bytes.byteOffset % 4 === 0 && endianness() === "LE") {
    return new Int32Array(bytes.buffer, bytes.byteOffset, length / 4);
  }
  return new Int32Array(length / 4).map((_, word) => bytes.readInt32LE(4 * word));
}

function isPlausible(words: Int32Array, at: number): boolean {
  const hasIp = (words[at + Word.Ip] | words[at + Word.Ip + 1]) !== 0;
  return hasIp && (words[at + Word.Flags] & 0xfefe) === 0;
}

/** Not 0 if either of two slots is in use. An unused one has the address 0. */
function used(words: Int32Array, at: number): number {
  return words[at] | words[at + 1] | words[at + 2] | words[at + 3];
}

/** The format has no sizes. */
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

/**
 * Leaves out the results that no real core waits for: branches are predicted, and a pop or return
 * moves the stack pointer without the value that it loads.
 */
function dataResult(register: number, touchesMemory: boolean): number {
  if (register === Register.InstructionPointer) return 0;
  return register === Register.StackPointer && touchesMemory ? 0 : register;
}

export const champsim: TraceFormat = {
  id: "champsim",
  summary: "ChampSim's standard 64-byte records, with register dependences",
  filtered: false,
  hasDependences: true,
  fit(head) {
    const words = wholeRecords(head);
    let plausible = 0;
    for (let at = 0; at < words.length; at += Word.Count) if (isPlausible(words, at)) plausible++;
    return words.length === 0 ? 0 : (plausible * Word.Count) / words.length;
  },
  parser: (label) => new ChampSimParser(label),
};
