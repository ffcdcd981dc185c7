import type { MachineDescription } from "../contract/description.js";
import { mix } from "../tables/random.js";
import { EMPTY, NONE } from "../tables/sentinels.js";
import { Column, LONGEST_RUN, MODULE_RECORDS, STEP_RECORDS } from "./columns.js";
import { isIndirect, Kind } from "./kinds.js";

export { Branch, Kind, typeOfBranch } from "./kinds.js";

export type DataKind = Kind.Load | Kind.Store | Kind.WriteBack;

export function isData(kind: Kind): kind is DataKind {
  return kind === Kind.Load || kind === Kind.Store || kind === Kind.WriteBack;
}

const NO_MERGING = 0;
/** In place of a line size: fetches are not merged, and `Pc` records are kept. */
export const EVERY_PC = -1;

/**
 * The size of the lines within which fetches may share a record. Merging them spares two thirds of a
 * run's records and changes no count, as long as there is an L1I that nothing else takes lines from.
 */
export function mergedFetchLine(machine: MachineDescription, needsPcs = false): number {
  const { l1i, llc, line, resizable } = machine;
  if (needsPcs) return EVERY_PC;
  return l1i && llc.inclusion !== "inclusive" && !resizable?.includes("l1i") ? line : NO_MERGING;
}

/** A batch of memory references, as one typed array for each field. */
export class References {
  length = 0;
  readonly kinds: Uint8Array;
  /** The two halves of the 64-bit address. */
  readonly lows: Int32Array;
  readonly highs: Int32Array;
  /** In bytes, 1 or more. */
  readonly sizes: Uint16Array;
  /** Instructions that start here, the reference's own included; 0 continues the one before. */
  readonly instructions: Uint32Array;
  /** 1 where they are refetches: in a `Refetch`, and in a data reference that has taken one's place. */
  readonly areRefetches: Uint8Array;
  /** On an instruction's first record: up to four registers that it reads, a byte each. */
  readonly sources: Int32Array;
  /** On an instruction's last record: up to four registers that it writes. 0 is none. */
  readonly destinations: Int32Array;

  /** The line fetched last, as a tag; EMPTY if the next fetch needs a record of its own. */
  fetchedTag = EMPTY;
  fetchedHigh = 0;
  /** The last Refetch, while more instructions may join it. */
  private openRun = NONE;

  constructor(
    readonly capacity: number,
    readonly fetchLine: number = NO_MERGING,
    /** It keeps all that a trace says, also what no core takes. */
    readonly isVerbatim: boolean = false,
    memory: ArrayBufferLike = new ArrayBuffer(References.bytesFor(capacity)),
    byteOffset = 0,
  ) {
    const startOf = (column: Column): number => byteOffset + column * capacity;
    this.lows = new Int32Array(memory, startOf(Column.Lows), capacity);
    this.highs = new Int32Array(memory, startOf(Column.Highs), capacity);
    this.instructions = new Uint32Array(memory, startOf(Column.Instructions), capacity);
    this.sources = new Int32Array(memory, startOf(Column.Sources), capacity);
    this.destinations = new Int32Array(memory, startOf(Column.Destinations), capacity);
    this.sizes = new Uint16Array(memory, startOf(Column.Sizes), capacity);
    this.kinds = new Uint8Array(memory, startOf(Column.Kinds), capacity);
    this.areRefetches = new Uint8Array(memory, startOf(Column.AreRefetches), capacity);
  }

  static bytesFor(capacity: number): number {
    return Column.End * capacity;
  }

  /** The batch that `references.as.ts` keeps in a WebAssembly module's memory. */
  static inModule(memory: ArrayBufferLike, address: number): References {
    return new References(MODULE_RECORDS, NO_MERGING, false, memory, address);
  }

  static verbatim(capacity: number): References {
    return new References(capacity, EVERY_PC, true);
  }

  get hasRoom(): boolean {
    return this.length + STEP_RECORDS <= this.capacity;
  }

  push(kind: DataKind, low: number, high: number, size: number, instructions: number): void {
    const last = this.length - 1;
    if (
      instructions > 0 ||
      last < 0 ||
      this.kinds[last] !== Kind.Refetch ||
      this.destinations[last] !== 0
    ) {
      this.append(kind, low, high, size, instructions);
      return;
    }
    this.kinds[last] = kind;
    this.lows[last] = low;
    this.highs[last] = high;
    this.sizes[last] = size;
    this.openRun = NONE;
  }

  private append(kind: Kind, low: number, high: number, size: number, instructions: number): void {
    const at = this.length++;
    this.kinds[at] = kind;
    this.lows[at] = low;
    this.highs[at] = high;
    this.sizes[at] = size;
    this.instructions[at] = instructions;
  }

  /** One instruction. */
  pushFetch(low: number, high: number, size: number): void {
    const offsetBits = this.fetchLine - 1;
    const fits = offsetBits > 0 && (low & offsetBits) + size <= this.fetchLine;
    const tag = low | offsetBits;
    if (fits && tag === this.fetchedTag && high === this.fetchedHigh) {
      this.pushRefetch(1);
      return;
    }
    this.append(Kind.Fetch, low, high, size, 1);
    this.fetchedTag = fits ? tag : EMPTY;
    this.fetchedHigh = high;
  }

  /** Instructions from the same `fetchLine` as the one pushed last. */
  pushRefetch(count: number): void {
    const last = this.length - 1;
    if (last === this.openRun && this.instructions[last] < LONGEST_RUN) {
      this.instructions[last] += count;
      return;
    }
    this.openRun = this.length++;
    this.kinds[last + 1] = Kind.Refetch;
    this.instructions[last + 1] = count;
    this.areRefetches[last + 1] = 1;
  }

  /** It comes after all other records of its instruction. */
  pushBranch(low: number, high: number, outcome: number): void {
    this.append(Kind.Branch, low, high, outcome, 0);
    // The next fetch keeps its address, which is the branch's target.
    if (isIndirect(outcome)) this.fetchedTag = EMPTY;
  }

  pushGap(count: number): void {
    this.append(Kind.Gap, 0, 0, 1, count);
  }

  pushPc(low: number, high: number): void {
    if (this.fetchLine === EVERY_PC) this.append(Kind.Pc, low, high, 1, 0);
  }

  pushThread(thread: number): void {
    if (this.isVerbatim) this.append(Kind.Thread, thread | 0, 0, 1, 0);
  }

  /** A record of a verbatim batch, as a parser would have pushed it here. */
  pushRecord(from: References, at: number, instructions = from.instructions[at]): void {
    const kind = from.kinds[at];
    if (kind === Kind.Fetch) this.pushFetch(from.lows[at], from.highs[at], from.sizes[at]);
    else if (kind === Kind.Branch) this.pushBranch(from.lows[at], from.highs[at], from.sizes[at]);
    else if (kind === Kind.Pc ? this.fetchLine !== EVERY_PC : kind > Kind.Pc && !this.isVerbatim)
      return;
    else if (isData(kind))
      this.push(kind, from.lows[at], from.highs[at], from.sizes[at], instructions);
    else this.append(kind, from.lows[at], from.highs[at], from.sizes[at], instructions);
    if ((from.sources[at] | from.destinations[at]) !== 0) {
      this.setRegisters(this.length - 1, from.sources[at], from.destinations[at]);
    }
  }

  /** How many lines a record's bytes lie in. */
  linesAt(record: number, line: number): number {
    return Math.ceil(((this.lows[record] & (line - 1)) + this.sizes[record]) / line);
  }

  /** The address of the instruction that a record belongs to, folded to 32 bits. */
  pcAt(record: number): number | undefined {
    let at = record;
    while (at >= 0 && this.kinds[at] !== Kind.Fetch && this.kinds[at] !== Kind.Pc) at--;
    return at < 0 ? undefined : this.lows[at] ^ mix(this.highs[at]);
  }

  /** Gives registers to the instruction pushed last, whose first record is `first`. */
  setRegisters(first: number, sources: number, destinations: number): void {
    this.sources[first] |= sources;
    this.destinations[this.length - 1] = destinations;
    this.openRun = NONE;
  }

  clear(): void {
    this.sources.fill(0, 0, this.length);
    this.destinations.fill(0, 0, this.length);
    this.areRefetches.fill(0, 0, this.length);
    this.length = 0;
    this.fetchedTag = EMPTY;
    this.openRun = NONE;
  }

  copy(): References {
    return new References(this.length).take(this);
  }

  /** Becomes a copy of another, for reading. */
  take(from: References): this {
    this.length = 0;
    this.appendRange(from, 0, from.length);
    return this;
  }

  /** Adds some records of another batch, just as they are. */
  appendRange(from: References, start: number, end: number): void {
    for (const field of FIELDS) this[field].set(from[field].subarray(start, end), this.length);
    this.length += end - start;
  }

  /** Goes on merging after records that `merging.as.ts` has made, from the line that it fetched last. */
  resume(fetchedTag: number, fetchedHigh: number): void {
    const last = this.length - 1;
    this.fetchedTag = fetchedTag;
    this.fetchedHigh = fetchedHigh;
    this.openRun = this.kinds[last] === Kind.Refetch ? last : NONE;
  }
}

const FIELDS = [
  "kinds",
  "lows",
  "highs",
  "sizes",
  "instructions",
  "areRefetches",
  "sources",
  "destinations",
] as const;

/** What one core runs. */
export interface Program<Batch = References> {
  /** Its references have been through private caches already, and go straight to the LLC. */
  readonly filtered: boolean;
  /**
   * The next batch, valid until the next call; undefined at the end of a pass. The call after that
   * starts the program again. A pass has at least one instruction.
   */
  next(): Promise<Batch | undefined>;
}
