import * as z from "zod";
import type { References } from "../../../../hw/programs/references.js";
import type { Chunks } from "../../../base/bytes/chunks.js";
import type { TraceFormat } from "../parsing/format.js";
import { isNoteId, type NoteId } from "../parsing/notes.js";
import { Parser } from "../parsing/parser.js";
import { Decoder } from "./decoder.js";
import { type Frame, FrameReader, FrameType, jsonIn, PACKED, PREAMBLE_BYTES } from "./frames.js";

export const traitsSchema = z.object({
  source: z.string(),
  filtered: z.boolean(),
  instructions: z.boolean(),
  programCounters: z.boolean(),
  sizes: z.boolean(),
  dependences: z.boolean(),
  branches: z.boolean().default(false),
});

export class PackedParser extends Parser {
  /** The format that the trace had at first. */
  readonly source: string;

  private readonly frames: FrameReader;
  private readonly decoder: Decoder;
  private readonly isVersion1: boolean;
  private hasEnded = false;

  constructor(label: string, head: Buffer) {
    const first: FrameReader = new FrameReader(label);
    first.feed(head);
    const header = traitsSchema.safeParse(jsonIn(first.next()));
    if (!header.success) first.fail("it has no header");
    const { source, ...traits } = header.data;
    super(label, traits);
    this.source = source;
    this.frames = new FrameReader(label);
    this.decoder = new Decoder((reason) => this.frames.fail(reason));
    this.isVersion1 = first.version === 1;
    this.setNotes([]);
  }

  feed(chunk: Buffer | undefined): void {
    if (chunk) this.frames.feed(chunk);
    else if (!this.hasEnded) this.frames.fail("it ends before its last frame");
  }

  parse(batch: References): void {
    for (this.decoder.decode(batch); batch.hasRoom; this.decoder.decode(batch)) {
      if (this.hasEnded && !this.frames.isEmpty) this.frames.fail("more follows its last frame");
      const frame = this.frames.next();
      if (!frame) return;
      this.enter(frame);
    }
  }

  private enter(frame: Frame): void {
    const { type, body } = frame;
    if (type === FrameType.Records && body.length >= 4) {
      const split = 4 + body.readUInt32LE();
      this.decoder.start(body.subarray(4, split), body.subarray(split));
    } else if (type === FrameType.Notes) this.setNotes([jsonIn(frame)].flat().filter(isNoteId));
    else if (type === FrameType.End) this.hasEnded = true;
    else if (type !== FrameType.Header) this.frames.fail("a frame is of no known kind");
  }

  private setNotes(stored: readonly NoteId[]): void {
    this.notes.clear();
    for (const id of stored) this.notes.add(id);
    if (this.isVersion1) this.notes.add("version-1");
  }
}

/** No more than the parser needs to start, where the rest has yet to be written. */
export async function headerOf(content: Chunks): Promise<Buffer> {
  const start = await content.peek(PREAMBLE_BYTES + 4);
  return content.peek(start.length + start.readUInt32LE(PREAMBLE_BYTES));
}

export const packed: TraceFormat = {
  id: "waykeeper-trace",
  summary: "Our packed traces, from convert and record",
  fit: (head) => (head.subarray(0, 4).equals(PACKED.magic.subarray(0, 4)) ? 1 : 0),
  parser: (label, head) => new PackedParser(label, head),
};
