import { References } from "../../hw/core/references.js";
import { InputError } from "../errors.js";
import type { OpenProgram } from "../loop/stepped-plant.js";
import type { Chunks } from "./containers/chunks.js";
import { InputFile, labelOf, rereadableSize } from "./containers/input-file.js";
import { detectFormat, emptyTrace } from "./detect.js";
import type { Parser, TraceFormat } from "./format.js";
import { HEAD_BYTES } from "./formats/text-head.js";

export interface TraceOptions {
  /** Told by content unless given. */
  readonly format?: TraceFormat;
  /** A trace of up to this many references is kept, so that restarting it costs no I/O. */
  readonly keep?: number;
  /** As `mergedFetchLine` gives it. */
  readonly fetchLine?: number;
  /** Closes the file, also while it is being opened. */
  readonly signal?: AbortSignal;
}

/** Small enough to stay in the cache between the parser and the core. */
const BATCH_REFERENCES = 4096;

/** One reading of a trace, from its start to its end. */
class Pass {
  private ended = false;

  private constructor(
    readonly file: InputFile,
    readonly format: TraceFormat,
    readonly parser: Parser,
    private readonly content: Chunks,
  ) {}

  static async start(file: InputFile, label: string, known?: TraceFormat): Promise<Pass> {
    const content = await file.open();
    const format = known ?? (await detectFormat(label, content));
    return new Pass(file, format, format.parser(label, await content.peek(HEAD_BYTES)), content);
  }

  /** Batches are always full, so they do not depend on how the bytes arrived. */
  async fill(batch: References): Promise<References | undefined> {
    const { parser } = this;
    batch.clear();
    parser.parse(batch);
    while (batch.hasRoom && !this.ended) {
      const chunk = await this.content.next();
      this.ended = chunk === undefined;
      parser.feed(chunk);
      parser.parse(batch);
    }
    return batch.length > 0 ? batch : undefined;
  }
}

/** A trace file as a core's program. */
export class Trace implements OpenProgram {
  readonly format: TraceFormat;
  readonly filtered: boolean;

  private readonly keep: number;
  private readonly batch: References;
  private file: InputFile;
  private pass: Pass | undefined;
  private passes = 0;
  private references = 0;
  /** The whole first pass so far, until it proves too long. */
  private kept: References[] | undefined = [];
  private replayed = 0;

  private constructor(
    private readonly path: string,
    private readonly size: number | undefined,
    private readonly firstPass: Pass,
    { keep = 0, fetchLine }: TraceOptions,
  ) {
    this.keep = keep;
    this.batch = new References(BATCH_REFERENCES, fetchLine);
    this.pass = firstPass;
    this.file = firstPass.file;
    this.format = firstPass.format;
    this.filtered = this.format.filtered;
  }

  static async open(path: string, options: TraceOptions = {}): Promise<Trace> {
    const size = rereadableSize(path);
    const file = new InputFile(path);
    options.signal?.addEventListener("abort", () => file.close());
    try {
      return new Trace(path, size, await Pass.start(file, labelOf(path), options.format), options);
    } catch (error) {
      file.close();
      throw error;
    }
  }

  get progress(): number {
    if (this.passes > 0) return 1;
    return this.size ? this.file.bytesRead / this.size : 0;
  }

  /** What the user should know about how the trace was read. */
  get notes(): readonly string[] {
    return this.firstPass.parser.notes;
  }

  async next(): Promise<References | undefined> {
    if (this.passes > 0 && this.kept) return this.replay(this.kept);
    this.pass ??= await this.restart();
    const batch = await this.pass.fill(this.batch);
    if (batch) this.remember(batch);
    else this.endPass();
    return batch;
  }

  close(): void {
    this.file.close();
  }

  private remember(batch: References): void {
    this.references += batch.length;
    if (this.references > this.keep) this.kept = undefined;
    this.kept?.push(batch.copy());
  }

  private endPass(): void {
    if (this.references === 0) throw emptyTrace(labelOf(this.path));
    this.close();
    this.pass = undefined;
    this.passes++;
    this.references = 0;
  }

  private replay(kept: readonly References[]): References | undefined {
    const at = this.replayed;
    this.replayed = (at + 1) % (kept.length + 1);
    return kept[at];
  }

  private restart(): Promise<Pass> {
    const label = labelOf(this.path);
    if (this.size === undefined) {
      throw new InputError(
        `${label} has ended, and a pipe cannot start again. Save the trace to a file, ` +
          "or ask for fewer --instructions",
      );
    }
    this.file = new InputFile(this.path);
    return Pass.start(this.file, label, this.format);
  }
}
