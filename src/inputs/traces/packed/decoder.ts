import { isData, Kind, References } from "../../../../hw/programs/references.js";
import { withRoom } from "../../../../hw/tables/with-room.js";
import { OUTCOME_NAMES } from "../parsing/outcomes.js";
import { Control, LONGEST_BLOCK, MOST_DEFINED, Shape, STORED_KINDS } from "./blocks.js";
import { NumberReader } from "./numbers.js";

/** A record of a template is so many numbers. A data address is the one that it had last. */
enum Field {
  /** With the flags below, and the size in its upper half. */
  Kind,
  Low,
  High,
  Instructions,
  Sources,
  Destinations,
  Count,
}

enum Flag {
  Moves = 0x100,
  AnyInstructions = 0x200,
  AreRefetches = 0x400,
}

/** Stands for a count that comes with each use. */
const ANY = 2 ** 32 - 1;

/**
 * Turns the two streams of a frame into references. A block's fetches are merged once, as it is
 * defined, so that each use of it is little more than a copy.
 */
export class Decoder {
  private readonly controls = new NumberReader();
  private readonly values = new NumberReader();

  private templates: Int32Array = new Int32Array(0);
  /** By block, and one more: where its template starts. */
  private starts: Int32Array = new Int32Array(1);
  private blocks = 0;
  private definedRecords = 0;

  private readonly stated = References.verbatim(LONGEST_BLOCK);
  private merged: References | undefined;
  /** The halves of the instruction address that was defined last. */
  private readonly code = new Int32Array(2);

  constructor(private readonly fail: (reason: string) => never) {}

  get isDone(): boolean {
    return this.controls.at >= this.controls.bytes.length;
  }

  start(controls: Uint8Array, values: Uint8Array): void {
    this.controls.start(controls);
    this.values.start(values);
  }

  /** All batches must be of one make. */
  decode(batch: References): void {
    const { controls, values } = this;
    while (batch.hasRoom && !this.isDone) {
      const control = controls.number();
      if (control >= Control.FirstBlock) this.expand(control - Control.FirstBlock, batch);
      else if (control === Control.Define) this.expand(this.define(batch), batch);
      else if (control === Control.Thread) batch.pushThread(controls.number());
      else if (control === Control.Forget) [this.blocks, this.definedRecords] = [0, 0];
      else this.fail("a block has no definition");
    }
    const isEven = controls.at === controls.bytes.length && values.at === values.bytes.length;
    if (this.isDone && !isEven) this.fail("a frame's records do not end with it");
  }

  private expand(block: number, batch: References): void {
    if (block >= this.blocks) this.fail("a block has no definition");
    const { templates, values } = this;
    const { kinds, lows, highs, sizes, instructions, areRefetches, sources, destinations } = batch;
    const end = this.starts[block + 1];
    let to = batch.length;
    for (let at = this.starts[block]; at < end; at += Field.Count, to++) {
      const kind = templates[at];
      const isCounted = (kind & Flag.AnyInstructions) !== 0;
      instructions[to] = isCounted ? values.number() : templates[at + Field.Instructions];
      if ((kind & Flag.Moves) !== 0) values.move(templates, at + Field.Low);
      kinds[to] = kind;
      areRefetches[to] = (kind & Flag.AreRefetches) >>> 10;
      sizes[to] = kind >>> 16;
      lows[to] = templates[at + Field.Low];
      highs[to] = templates[at + Field.High];
      sources[to] = templates[at + Field.Sources];
      destinations[to] = templates[at + Field.Destinations];
    }
    batch.length = to;
  }

  /** Gives the new block's number. */
  private define({ fetchLine, isVerbatim }: References): number {
    const { stated } = this;
    this.readDefinition();
    this.merged ??= new References(LONGEST_BLOCK, fetchLine, isVerbatim);
    const { merged } = this;
    merged.clear();
    for (let at = 0; at < stated.length; at++) merged.pushRecord(stated, at);
    let to = this.starts[this.blocks];
    const templates = withRoom(this.templates, to + merged.length * Field.Count);
    for (let at = 0; at < merged.length; at++, to += Field.Count) {
      const kind = merged.kinds[at];
      const count = merged.instructions[at];
      const flags =
        (isData(kind) ? Flag.Moves : 0) |
        (count === ANY ? Flag.AnyInstructions : 0) |
        (merged.areRefetches[at] * Flag.AreRefetches);
      templates[to + Field.Kind] = kind | flags | (merged.sizes[at] << 16);
      templates[to + Field.Low] = merged.lows[at];
      templates[to + Field.High] = merged.highs[at];
      templates[to + Field.Instructions] = count;
      templates[to + Field.Sources] = merged.sources[at];
      templates[to + Field.Destinations] = merged.destinations[at];
    }
    this.templates = templates;
    this.starts = withRoom(this.starts, this.blocks + 2);
    this.starts[this.blocks + 1] = to;
    return this.blocks++;
  }

  private readDefinition(): void {
    const { controls, stated, code } = this;
    const length = controls.number();
    this.definedRecords += length;
    if (length < 1 || length > LONGEST_BLOCK || this.definedRecords > MOST_DEFINED) {
      this.fail("a block is too long");
    }
    stated.length = length;
    for (let at = 0; at < length; at++) {
      const shape = controls.number();
      const kind = STORED_KINDS[shape & Shape.KindBits];
      const size = controls.number();
      if (kind === undefined || size < 1 || size > 0xffff)
        this.fail("a record is of no known kind");
      if (kind === Kind.Branch && !OUTCOME_NAMES.has(size)) {
        this.fail("a branch has no known outcome");
      }
      stated.kinds[at] = kind;
      stated.sizes[at] = size;
      const count = shape & Shape.AnyInstructions ? ANY : shape & Shape.OneInstruction ? 1 : 0;
      stated.instructions[at] = kind === Kind.Pc || kind === Kind.Branch ? 0 : count;
      stated.sources[at] = shape & Shape.HasSources ? controls.number() : 0;
      stated.destinations[at] = shape & Shape.HasDestinations ? controls.number() : 0;
      const isCode = kind === Kind.Fetch || kind === Kind.Pc || kind === Kind.Branch;
      if (isCode) controls.move(code, 0);
      stated.lows[at] = isCode ? code[0] : 0;
      stated.highs[at] = isCode ? code[1] : 0;
    }
  }
}
