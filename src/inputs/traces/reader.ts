import { setImmediate } from "node:timers/promises";
import { sum } from "../../../hw/contract/counts.js";
import { References } from "../../../hw/programs/references.js";
import type { Chunks } from "../../base/bytes/chunks.js";
import { InputError } from "../../base/errors.js";
import { counted } from "../../base/settings/quantities.js";
import { InputFile } from "./containers/input-file.js";
import { detectFormat, emptyTrace, TRACES } from "./detect.js";
import { columnsAdvice } from "./formats/columns/guess.js";
import { headerOf, PackedParser, packed } from "./packed/parser.js";
import { HEAD_BYTES, type TraceFormat } from "./parsing/format.js";
import type { NoteId } from "./parsing/notes.js";
import type { Parser } from "./parsing/parser.js";
import { Selection, type Slice } from "./selection.js";
import type { Location } from "./sources/location.js";
import { TextParser } from "./text/text-parser.js";

/** Small enough to stay in the cache, and for a decoder's pipe not to fill while a core runs it. */
export const BATCH_REFERENCES = 2048;

/** One chunk of a packed trace can last for minutes, in which signals must still be heard. */
const BATCHES_BETWEEN_YIELDS = 256;

const FIRST_LINES = 20;

export interface ReadOptions extends Slice {
  /** Told by content unless given. */
  readonly format?: TraceFormat;
  /** Ends the trace at a cut or at a record that cannot be read. */
  readonly salvage?: boolean;
  /** Closes the file, also while it is being opened. */
  readonly signal?: AbortSignal;
}

/** What a trace's bytes come from: a file, or a program that is being traced. */
export type Origin = Pick<InputFile, "label" | "fault" | "throwIfFaulty">;

/** Opens a trace for one reading. Whoever calls this closes the file. */
export async function openTrace(
  location: Location,
  options: ReadOptions,
): Promise<{ file: InputFile; reader: TraceReader }> {
  const file = new InputFile(location, { signal: options.signal, sought: TRACES });
  try {
    return { file, reader: await TraceReader.of(file, await file.open(), options) };
  } catch (error) {
    file.close();
    throw error;
  }
}

/** One reading of a trace, from its start to its end. */
export class TraceReader {
  /** Under `salvage`, what ended it. */
  salvagedAt: InputError | undefined;

  private readonly selection: Selection | undefined;
  private hasEnded = false;
  private hasInstructions = false;
  private batchesRead = 0;
  /** The start of a text whose format was told by its content, and so may be mistaken. */
  private detectedFrom: Buffer | undefined;

  constructor(
    private readonly origin: Origin,
    private readonly content: Chunks,
    readonly format: TraceFormat,
    readonly parser: Parser,
    private readonly options: ReadOptions,
  ) {
    const isWhole = options.thread === undefined && !options.skip && !options.instructions;
    this.selection = isWhole ? undefined : new Selection(options, BATCH_REFERENCES);
  }

  static async of(file: InputFile, content: Chunks, options: ReadOptions): Promise<TraceReader> {
    const { label, location } = file;
    const isSpooled = location.spool !== undefined;
    try {
      const format = isSpooled ? packed : (options.format ?? (await detectFormat(label, content)));
      const head = await (isSpooled ? headerOf(content) : content.peek(HEAD_BYTES));
      if (head.length === 0) throw emptyTrace(label);
      const parser = format.parser(label, head);
      const reader = new TraceReader(file, content, format, parser, {
        ...options,
        thread: location.thread,
      });
      if (!options.format && parser instanceof TextParser) reader.detectedFrom = Buffer.from(head);
      return reader;
    } catch (error) {
      file.throwIfFaulty();
      throw error;
    }
  }

  /** The format that it had before any packing. */
  get source(): string {
    return this.parser instanceof PackedParser ? this.parser.source : this.format.id;
  }

  get notes(): Set<NoteId> {
    const notes = new Set(this.parser.notes);
    if (this.options.thread !== undefined) notes.delete("threads");
    return this.salvagedAt ? notes.add("salvaged") : notes;
  }

  /** Read so far for a slice, skipped ones included. */
  get position(): number | undefined {
    return this.selection?.position;
  }

  /** Batches are always full, so they do not depend on how the bytes arrived. */
  async fill(batch: References): Promise<References | undefined> {
    batch.clear();
    await (this.selection ? this.select(this.selection, batch) : this.read(batch));
    this.hasInstructions ||= batch.instructions.subarray(0, batch.length).some(Boolean);
    if (batch.length > 0) return batch;
    if (!this.hasInstructions) throw this.salvagedAt ?? this.whyEmpty();
    return undefined;
  }

  /** All of it, verbatim. Each batch is valid until the next. */
  async *batches(): AsyncIterable<References> {
    const batch = References.verbatim(BATCH_REFERENCES);
    while (await this.fill(batch)) yield batch;
  }

  private async select(selection: Selection, batch: References): Promise<void> {
    const { source } = selection;
    for (selection.copyTo(batch); batch.hasRoom && !selection.isComplete; selection.copyTo(batch)) {
      await this.read(source);
      if (source.length === 0) return;
    }
  }

  private async read(batch: References): Promise<void> {
    const { parser, origin } = this;
    if (++this.batchesRead % BATCHES_BETWEEN_YIELDS === 0) await setImmediate();
    this.options.signal?.throwIfAborted();
    if (this.salvagedAt) return;
    try {
      for (parser.parse(batch); batch.hasRoom && !this.hasEnded; parser.parse(batch)) {
        const chunk = await this.content.next();
        this.hasEnded = chunk === undefined;
        if (this.hasEnded) origin.throwIfFaulty();
        parser.feed(chunk);
      }
    } catch (error) {
      // What a container gave before it found damage may be wrong as well.
      if (origin.fault?.isCut === false) origin.throwIfFaulty();
      if (!(error instanceof InputError)) throw error;
      if (!this.options.salvage) throw this.withAdvice(error);
      this.salvagedAt = error;
    }
  }

  /** A text that fails in its first lines is more likely in a layout of its own than damaged. */
  private withAdvice(error: InputError): InputError {
    const { detectedFrom, parser } = this;
    const isEarly = sum([...parser.tally]) < FIRST_LINES;
    const advice = detectedFrom && isEarly && columnsAdvice(detectedFrom);
    return advice ? new InputError(`${error.message}. ${advice}`, { cause: error }) : error;
  }

  private whyEmpty(): InputError {
    const { label } = this.origin;
    const { thread, skip } = this.options;
    const { threads = new Set(), position = 0 } = this.selection ?? {};
    if (thread !== undefined && !threads.has(thread) && position === 0) {
      const known = threads.size === 0 ? "It names none" : `It has ${[...threads].join(", ")}`;
      return new InputError(`${label} has no thread ${thread}. ${known}`);
    }
    if (skip && position > 0) {
      const count = counted(position, "instruction");
      return new InputError(`${label} has only ${count}, so --skip leaves none`);
    }
    return this.parser.notes.has("skipped-others")
      ? new InputError(`${label} has records, but none of them is known as a read or a write`)
      : emptyTrace(label);
  }
}
