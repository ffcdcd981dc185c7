export enum Kind {
  Fetch,
  Load,
  Store,
  /** A dirty line that left the private caches, in a cache-filtered trace. */
  WriteBack,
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
  /** On an instruction's first reference: up to four registers that it reads, a byte each. */
  readonly sources: Int32Array;
  /** On an instruction's last reference: up to four registers that it writes. 0 is none. */
  readonly destinations: Int32Array;

  constructor(readonly capacity: number = 4096) {
    this.kinds = new Uint8Array(capacity);
    this.lows = new Int32Array(capacity);
    this.highs = new Int32Array(capacity);
    this.sizes = new Uint16Array(capacity);
    this.instructions = new Uint32Array(capacity);
    this.sources = new Int32Array(capacity);
    this.destinations = new Int32Array(capacity);
  }

  /** Whether the references of one more instruction surely fit. */
  get hasRoom(): boolean {
    return this.length + 16 <= this.capacity;
  }

  push(kind: Kind, low: number, high: number, size: number, instructions: number): void {
    const at = this.length++;
    this.kinds[at] = kind;
    this.lows[at] = low;
    this.highs[at] = high;
    this.sizes[at] = size;
    this.instructions[at] = instructions;
  }

  /** Gives registers to the instruction whose references run from `first` to the last pushed. */
  setRegisters(first: number, sources: number, destinations: number): void {
    this.sources[first] = sources;
    this.destinations[this.length - 1] = destinations;
  }

  clear(): void {
    this.sources.fill(0, 0, this.length);
    this.destinations.fill(0, 0, this.length);
    this.length = 0;
  }

  copy(): References {
    const copy = new References(this.length);
    copy.length = this.length;
    for (const field of FIELDS) copy[field].set(this[field].subarray(0, this.length));
    return copy;
  }
}

const FIELDS = [
  "kinds",
  "lows",
  "highs",
  "sizes",
  "instructions",
  "sources",
  "destinations",
] as const;

/** What one core runs. */
export interface Program {
  /** Its references have been through private caches already, and go straight to the LLC. */
  readonly filtered: boolean;
  /**
   * The next batch, valid until the next call; undefined at the end of a pass. The call after that
   * starts the program again. A pass has at least one instruction.
   */
  next(): Promise<References | undefined>;
}
