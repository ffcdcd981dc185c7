import { References } from "../../../hw/programs/references.js";
import { InputError } from "../../base/errors.js";
import type { OpenProgram } from "../../loop/progress.js";
import type { InputFile } from "./containers/input-file.js";
import type { Traits } from "./parsing/format.js";
import { type Remarks, remarksOf } from "./parsing/notes.js";
import { BATCH_REFERENCES, openTrace, type ReadOptions, type TraceReader } from "./reader.js";
import { type Location, rereadableSize } from "./sources/location.js";

export interface TraceOptions
  extends Pick<ReadOptions, "format" | "signal" | "skip" | "instructions" | "salvage"> {
  /** A trace of up to this many references is kept, so that restarting it costs no I/O. */
  readonly keep?: number;
  /** Instructions that do nothing, before the first pass. */
  readonly idle?: number;
  /** As `mergedFetchLine` gives it. */
  readonly fetchLine?: number;
}

const LONGEST_GAP = 2 ** 30;

/** A trace file as a core's program. */
export class Trace implements OpenProgram {
  readonly format: string;
  readonly traits: Traits;
  readonly filtered: boolean;

  private readonly batch: References;
  private pass: TraceReader | undefined;
  private passes = 0;
  private references = 0;
  /** The whole first pass so far, until it proves too long. */
  private kept: References[] | undefined = [];
  private replayed = 0;
  private idle: number;
  private latest: { ids: string; remarks: Remarks } | undefined;

  private constructor(
    private file: InputFile,
    readonly firstPass: TraceReader,
    private readonly size: number | undefined,
    private readonly options: TraceOptions,
  ) {
    this.batch = new References(BATCH_REFERENCES, options.fetchLine);
    this.pass = firstPass;
    this.idle = options.idle ?? 0;
    this.format = file.location.spool === undefined ? firstPass.format.id : firstPass.source;
    this.traits = firstPass.parser.traits;
    this.filtered = this.traits.filtered;
  }

  static async open(location: Location, options: TraceOptions = {}): Promise<Trace> {
    const size = rereadableSize(location.path);
    const { file, reader } = await openTrace(location, options);
    return new Trace(file, reader, size, options);
  }

  get progress(): number {
    if (this.passes > 0) return 1;
    return this.size ? this.file.bytesRead / this.size : 0;
  }

  /** The same object for as long as they are the same. */
  get remarks(): Remarks {
    const { notes } = this.firstPass;
    const ids = [...notes].join();
    if (ids !== this.latest?.ids) this.latest = { ids, remarks: remarksOf(notes) };
    return this.latest.remarks;
  }

  /** It may use `into`, which must be of its own make, or give another. */
  async next(into = this.batch): Promise<References | undefined> {
    if (this.idle > 0) return this.idling();
    if (this.passes > 0 && this.kept) return this.replay(this.kept);
    this.pass ??= await this.restart();
    const batch = await this.pass.fill(into);
    if (batch) this.remember(batch);
    else this.endPass();
    return batch;
  }

  close(): void {
    this.file.close();
  }

  private idling(): References {
    const count = Math.min(this.idle, LONGEST_GAP);
    this.idle -= count;
    this.batch.clear();
    this.batch.pushGap(count);
    return this.batch;
  }

  private remember(batch: References): void {
    this.references += batch.length;
    if (this.references > (this.options.keep ?? 0)) this.kept = undefined;
    this.kept?.push(batch.copy());
  }

  private endPass(): void {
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

  private async restart(): Promise<TraceReader> {
    const { location, label } = this.file;
    if (this.size === undefined && location.spool === undefined) {
      throw new InputError(`${label} has ended, and was not kept. Give --instructions`);
    }
    const { format } = this.firstPass;
    const { file, reader } = await openTrace(location, { ...this.options, format });
    this.file = file;
    return reader;
  }
}
