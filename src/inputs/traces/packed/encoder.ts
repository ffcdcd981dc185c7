import { isData, Kind, type References } from "../../../../hw/programs/references.js";
import { withRoom } from "../../../../hw/tables/with-room.js";
import { Control, LONGEST_BLOCK, MOST_DEFINED, Shape, STORED_KINDS } from "./blocks.js";
import { NumberWriter } from "./numbers.js";

/** A record is so many numbers. In a defined block, a data address is the one it had last. */
enum Field {
  /** With the size in its upper half. */
  Shape,
  Sources,
  Destinations,
  Low,
  High,
  Instructions,
  Count,
}

/** Past this length, a block ends with its instruction. */
const LONG_BLOCK = 32;

/** An instruction further than this from the one before was jumped to. */
const LONGEST_STRIDE = 16;

const CODES = Uint8Array.from({ length: Kind.Thread }, (_, kind) => STORED_KINDS.indexOf(kind));
const MOVES = Uint8Array.from(STORED_KINDS, (kind) => (isData(kind) ? 1 : 0));

/** How some records were packed, so that the same ones with other data addresses cost next to nothing. */
export interface Stretch {
  readonly blocks: readonly number[];
  /** Where each data record stands among the definitions. */
  readonly places: readonly number[];
  readonly records: number;
  /** How often the blocks had been forgotten before. */
  readonly forgotten: number;
}

/** Turns verbatim references into the two streams of a frame. */
export class Encoder {
  readonly controls = new NumberWriter();
  readonly values = new NumberWriter();

  /** In all frames so far. */
  records = 0;

  /** The block under way. */
  private readonly block = new Int32Array(LONGEST_BLOCK * Field.Count);
  private length = 0;
  private hash = 0;
  private hasCode = false;
  private pc = 0;

  private defined: Int32Array = new Int32Array(0);
  /** By block, and one more: where its records start. */
  private starts = [0];
  private readonly byHash = new Map<number, number>();
  /** The instruction address that was defined last. */
  private definedLow = 0;
  private definedHigh = 0;
  private forgotten = 0;
  /** While a stretch is added: its blocks so far. */
  private used: number[] | undefined;

  add(batch: References): void {
    const { kinds, lows, instructions } = batch;
    this.records += batch.length;
    for (let at = 0; at < batch.length; at++) {
      const kind = kinds[at];
      if (kind === Kind.Thread) {
        this.endBlock();
        this.controls.number(Control.Thread);
        this.controls.number(lows[at]);
        continue;
      }
      const isCode = kind === Kind.Fetch || kind === Kind.Pc;
      const isBreak = isCode
        ? this.length >= LONG_BLOCK * Field.Count ||
          (lows[at] - this.pc - 1) >>> 0 >= LONGEST_STRIDE
        : instructions[at] > 0 && !this.hasCode;
      if (isBreak || this.length === this.block.length) this.endBlock();
      if (isCode) this.pc = lows[at];
      this.hasCode ||= isCode;
      this.append(batch, at);
    }
  }

  /** Adds whole instructions of one thread, as blocks of their own. */
  addStretch(batch: References): Stretch {
    this.endBlock();
    const [blocks, places]: number[][] = [[], []];
    const { forgotten } = this;
    this.used = blocks;
    this.add(batch);
    this.endBlock();
    this.used = undefined;
    for (const block of blocks) {
      for (let at = this.starts[block]; at < this.starts[block + 1]; at += Field.Count)
        if (MOVES[this.defined[at] & Shape.KindBits]) places.push(at);
    }
    return { blocks, places, records: batch.length, forgotten };
  }

  /** Adds a stretch again, with the addresses whose halves stand from `start` on. Says false if it is forgotten. */
  repeat(stretch: Stretch, halves: Int32Array, start: number): boolean {
    this.endBlock();
    if (stretch.forgotten !== this.forgotten) return false;
    const { blocks, places } = stretch;
    for (let i = 0; i < blocks.length; i++) this.controls.number(Control.FirstBlock + blocks[i]);
    for (let i = 0; i < places.length; i++)
      this.writeAddress(places[i], halves[start + 2 * i], halves[start + 2 * i + 1]);
    this.records += stretch.records;
    return true;
  }

  endBlock(): void {
    if (this.length === 0) return;
    const known = this.byHash.get(this.hash);
    const isKnown = known !== undefined && this.equals(known);
    if (isKnown) this.controls.number(Control.FirstBlock + known);
    this.writeValues(isKnown ? this.starts[known] : this.define());
    this.used?.push(isKnown ? known : this.starts.length - 2);
    this.length = 0;
    this.hash = 0;
    this.hasCode = false;
  }

  private append(batch: References, from: number): void {
    const { block, length: at } = this;
    const code = CODES[batch.kinds[from]];
    const count = batch.instructions[from];
    const counting = count === 0 ? 0 : count === 1 ? Shape.OneInstruction : Shape.AnyInstructions;
    const shape = code | counting | (batch.sizes[from] << 16);
    block[at + Field.Shape] = shape;
    block[at + Field.Sources] = batch.sources[from];
    block[at + Field.Destinations] = batch.destinations[from];
    block[at + Field.Low] = batch.lows[from];
    block[at + Field.High] = batch.highs[from];
    block[at + Field.Instructions] = count;
    const fixed = shape ^ batch.sources[from] ^ Math.imul(batch.destinations[from], 0x10001);
    const mixed = Math.imul(this.hash ^ fixed, 0x9e3779b1) + (MOVES[code] ? 0 : batch.lows[from]);
    // Thirty bits make a key that needs no memory of its own.
    this.hash = (mixed ^ (mixed >>> 15)) & 0x3fffffff;
    this.length += Field.Count;
  }

  private equals(known: number): boolean {
    const { block, defined, length } = this;
    const start = this.starts[known];
    if (this.starts[known + 1] - start !== length) return false;
    for (let at = 0; at < length; at += Field.Count) {
      const fixed = MOVES[block[at] & Shape.KindBits] ? Field.Low : Field.Instructions;
      for (let i = at; i < at + fixed; i++) if (block[i] !== defined[start + i]) return false;
    }
    return true;
  }

  /** Gives where the block's records start. */
  private define(): number {
    const { block, controls, length } = this;
    if (this.starts[this.starts.length - 1] + length > MOST_DEFINED * Field.Count) this.forget();
    const start = this.starts[this.starts.length - 1];
    this.byHash.set(this.hash, this.starts.length - 1);
    this.starts.push(start + length);
    this.defined = withRoom(this.defined, start + length);
    this.defined.set(block.subarray(0, length), start);
    controls.number(Control.Define);
    controls.number(length / Field.Count);
    for (let at = 0; at < length; at += Field.Count) {
      const [shape, sources, destinations, low, high] = block.subarray(at);
      const registers =
        (sources ? Shape.HasSources : 0) | (destinations ? Shape.HasDestinations : 0);
      controls.number((shape & 0xff) | registers);
      controls.number(shape >>> 16);
      if (sources) controls.number(sources);
      if (destinations) controls.number(destinations);
      const kind = STORED_KINDS[shape & Shape.KindBits];
      if (isData(kind)) this.defined.fill(0, start + at + Field.Low, start + at + Field.Count);
      else if (kind !== Kind.Gap) {
        controls.move((low - this.definedLow) | 0, high ^ this.definedHigh);
        [this.definedLow, this.definedHigh] = [low, high];
      }
    }
    return start;
  }

  private forget(): void {
    this.controls.number(Control.Forget);
    this.forgotten++;
    this.starts = [0];
    this.byHash.clear();
  }

  private writeValues(start: number): void {
    const { block } = this;
    for (let at = 0; at < this.length; at += Field.Count) {
      if (block[at] & Shape.AnyInstructions) this.values.number(block[at + Field.Instructions]);
      if (MOVES[block[at] & Shape.KindBits])
        this.writeAddress(start + at, block[at + Field.Low], block[at + Field.High]);
    }
  }

  private writeAddress(place: number, low: number, high: number): void {
    const { defined } = this;
    this.values.move((low - defined[place + Field.Low]) | 0, high ^ defined[place + Field.High]);
    defined[place + Field.Low] = low;
    defined[place + Field.High] = high;
  }
}
