import type { References } from "../../../../hw/programs/references.js";
import type { Traits } from "../parsing/format.js";
import type { NoteId } from "../parsing/notes.js";
import { Encoder } from "./encoder.js";
import { FrameType, FrameWriter, word } from "./frames.js";

/** Larger frames would pack little better, and keep a reader waiting. */
const FRAME_BYTES = 2 ** 18;
const FRAME_RECORDS = 2 ** 21;

/** Makes the bytes of a packed trace, a piece at a time. */
export class Packer {
  readonly encoder = new Encoder();
  private readonly frames = new FrameWriter();
  private flushedRecords = 0;

  /** The source is the format that the trace had at first. */
  start(source: string, traits: Traits): Buffer {
    return this.frames.frame(FrameType.Header, Buffer.from(JSON.stringify({ source, ...traits })));
  }

  /** Takes a verbatim batch of up to 4,096 records, and the notes so far. */
  add(batch: References, notes: Iterable<NoteId>): Buffer | undefined {
    this.encoder.add(batch);
    return this.isFull ? this.flush(notes) : undefined;
  }

  get isFull(): boolean {
    const { controls, values, records } = this.encoder;
    return (
      controls.length + values.length >= FRAME_BYTES ||
      records - this.flushedRecords >= FRAME_RECORDS
    );
  }

  end(notes: Iterable<NoteId>): Buffer {
    this.encoder.endBlock();
    return Buffer.concat([this.flush(notes), this.frames.frame(FrameType.End)]);
  }

  flush(notes: Iterable<NoteId>): Buffer {
    const { frames, encoder } = this;
    const controls = encoder.controls.take();
    this.flushedRecords = encoder.records;
    return frames.records(notes, word(controls.length), controls, encoder.values.take());
  }
}
