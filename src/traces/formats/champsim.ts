import { type DataKind, Kind, type References } from "../../../hw/core/references.js";
import { InputError } from "../../errors.js";
import type { Parser, TraceFormat } from "../format.js";

/** Byte offsets in the standard record. */
enum Record {
  Ip = 0,
  BranchFlags = 8,
  Destinations = 10,
  Sources = 12,
  Stores = 16,
  Loads = 32,
  Size = 64,
}

enum Register {
  StackPointer = 6,
  InstructionPointer = 26,
}

class ChampSimParser implements Parser {
  readonly notes = [];
  private bytes: Buffer = Buffer.alloc(0);
  private view = viewOf(this.bytes);
  private at = 0;
  /** A copy of a record that the chunk holds only the start of. */
  private rest: Buffer = this.bytes;
  /** Where `bytes` starts in the file. */
  private offset = 0;

  constructor(private readonly label: string) {}

  feed(chunk: Buffer | undefined): void {
    const { rest } = this;
    if (!chunk) {
      if (rest.length > 0) this.fail(`the file is cut short, ${rest.length} bytes into a record`);
      return;
    }
    this.offset += this.at;
    this.at = 0;
    this.bytes = rest.length === 0 ? chunk : Buffer.concat([rest, chunk]);
    this.view = viewOf(this.bytes);
  }

  parse(batch: References): void {
    const { view } = this;
    const last = this.bytes.length - Record.Size;
    for (; this.at <= last && batch.hasRoom; this.at += Record.Size) {
      const { at } = this;
      if (!isPlausible(view, at)) this.fail("a record has no address, or a branch flag above 1");
      batch.pushFetch(view.getInt32(at, true), view.getInt32(at + 4, true), 1);
      const first = batch.length - 1;
      pushUsed(batch, Kind.Load, view, at + Record.Loads, at + Record.Size);
      pushUsed(batch, Kind.Store, view, at + Record.Stores, at + Record.Loads);
      const touchesMemory = batch.length > first + 1;
      const results =
        dataResult(view.getUint8(at + Record.Destinations), touchesMemory) |
        (dataResult(view.getUint8(at + Record.Destinations + 1), touchesMemory) << 8);
      batch.setRegisters(first, view.getInt32(at + Record.Sources, true), results);
    }
    if (this.at > last) this.rest = Buffer.from(this.bytes.subarray(this.at));
  }

  private fail(reason: string): never {
    throw new InputError(
      `${this.label}, byte ${this.offset + this.at}: ${reason}. ` +
        "A ChampSim trace is whole 64-byte records; a fork's other layouts are not read",
    );
  }
}

function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function isPlausible(view: DataView, at: number): boolean {
  const hasIp = (view.getInt32(at + Record.Ip, true) | view.getInt32(at + 4, true)) !== 0;
  return hasIp && (view.getUint16(at + Record.BranchFlags) & 0xfefe) === 0;
}

/** An address of 0 marks an unused slot. The format has no sizes. */
function pushUsed(
  batch: References,
  kind: DataKind,
  view: DataView,
  from: number,
  to: number,
): void {
  for (let at = from; at < to; at += 8) {
    const low = view.getInt32(at, true);
    const high = view.getInt32(at + 4, true);
    if ((low | high) !== 0) batch.push(kind, low, high, 1, 0);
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
    const view = viewOf(head);
    const records = Math.floor(head.length / Record.Size);
    let plausible = 0;
    for (let i = 0; i < records; i++) if (isPlausible(view, i * Record.Size)) plausible++;
    return records === 0 ? 0 : plausible / records;
  },
  parser: (label) => new ChampSimParser(label),
};
