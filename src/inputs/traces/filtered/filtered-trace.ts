import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import type { Segment } from "../../../../hw/core/segment.js";
import { fileError, messageOf } from "../../../base/errors.js";
import type { OpenProgram } from "../../../loop/progress.js";
import { type Frame, FrameReader, FrameType, jsonIn } from "../packed/frames.js";
import type { Traits } from "../parsing/format.js";
import { isNoteId, type Remarks, remarksOf } from "../parsing/notes.js";
import { splitColumns } from "./columns.js";
import { SegmentDecoder } from "./decoder.js";
import { FILTERED, type FilteredHeader, filtered, headerIn } from "./header.js";

const CHUNK_BYTES = 2 ** 18;

/** A filtered trace as a core's segments. After the passes that it has, it plays the last one again. */
export class FilteredTrace implements OpenProgram<Segment> {
  readonly format = filtered.id;
  readonly header: FilteredHeader;
  readonly traits: Traits;
  readonly filtered: boolean;
  readonly decoder: SegmentDecoder;
  remarks: Remarks = { notes: [], warnings: [] };

  private file: number | undefined;
  private readonly size: number;
  private frames: FrameReader;
  private offset = 0;
  private passesPlayed = 0;
  private isBetweenPasses = false;

  constructor(private readonly path: string) {
    try {
      this.file = openSync(path, "r");
      this.size = fstatSync(this.file).size;
    } catch (cause) {
      throw fileError("read", path, cause);
    }
    this.frames = new FrameReader(path, FILTERED);
    this.header = headerIn(this.frames, this.nextFrame());
    const { source, machine, seed, passes, ...traits } = this.header;
    this.traits = traits;
    this.filtered = traits.filtered;
    this.decoder = new SegmentDecoder(Number(machine.line), (reason) => this.frames.fail(reason));
  }

  get storedPasses(): number {
    return this.header.passes;
  }

  get progress(): number {
    return this.passesPlayed > 0 ? 1 : Math.min(1, (this.offset * this.storedPasses) / this.size);
  }

  async next(): Promise<Segment | undefined> {
    const { decoder } = this;
    if (this.isBetweenPasses) this.startPass();
    while (decoder.isDone) {
      const frame = this.nextFrame();
      if (frame.type === FrameType.End) return this.endPass();
      if (frame.type === FrameType.Records) decoder.start(this.columnsIn(frame));
      else if (frame.type === FrameType.Notes)
        this.remarks = remarksOf(new Set([jsonIn(frame)].flat().filter(isNoteId)));
      else this.frames.fail("a frame is of no known kind");
    }
    return decoder.next();
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }

  private endPass(): undefined {
    if (this.decoder.instructions === 0) this.frames.fail("it has no instruction");
    this.isBetweenPasses = true;
    const isLast = ++this.passesPlayed === this.storedPasses;
    if (isLast && (!this.frames.isEmpty || this.offset < this.size))
      this.frames.fail("more follows its last frame");
  }

  private startPass(): void {
    const isRepeated = this.passesPlayed >= this.storedPasses;
    this.isBetweenPasses = false;
    this.decoder.startPass(isRepeated);
    if (!isRepeated) return;
    [this.frames, this.offset] = [new FrameReader(this.path, FILTERED), 0];
    this.nextFrame();
    for (let ends = 1; ends < this.storedPasses; )
      if (this.nextFrame().type === FrameType.End) ends++;
  }

  private nextFrame(): Frame {
    for (;;) {
      const frame = this.frames.next();
      if (frame) return frame;
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      const length =
        this.file === undefined ? 0 : readSync(this.file, chunk, 0, CHUNK_BYTES, this.offset);
      if (length === 0) this.frames.fail("it ends before its last frame");
      this.offset += length;
      this.frames.feed(chunk.subarray(0, length));
    }
  }

  private columnsIn({ body }: Frame): Buffer[] {
    try {
      return splitColumns(body);
    } catch (cause) {
      return this.frames.fail(`a frame cannot be unpacked (${messageOf(cause)})`);
    }
  }
}
