import { setMaxListeners } from "node:events";
import { InputError, messageOf } from "../../base/errors.js";
import { TemporaryFolder } from "../../base/files/temporary-folder.js";
import { pack } from "./pack.js";
import type { TraceFormat } from "./parsing/format.js";
import { openTrace } from "./reader.js";
import { type Location, labelOf } from "./sources/location.js";
import { SpoolWriter } from "./sources/spool-file.js";

/** Packs each pipe into a temporary file, as far as the runs come to need it. */
export class Pipes {
  /** Rejects if a pipe cannot even tell its readers what went wrong, as on a full disk. */
  readonly failure: Promise<never>;

  private fail: (error: unknown) => void = () => {};
  private readonly folder = new TemporaryFolder();
  private readonly closing = new AbortController();
  private readonly byPath = new Map<string, Location>();
  private readonly pumps: Promise<void>[] = [];

  constructor() {
    setMaxListeners(0, this.closing.signal);
    this.failure = new Promise((_, reject) => {
      this.fail = reject;
    });
    this.failure.catch(() => {});
  }

  keep({ path, member, thread }: Location, format: TraceFormat | undefined): Location {
    const kept = this.byPath.get(path) ?? this.start({ path, member }, format);
    this.byPath.set(path, kept);
    if (kept.member === member) return { ...kept, thread };
    throw new InputError(`${labelOf({ path })} can give only one member. Save it to a file`);
  }

  async close(): Promise<void> {
    this.closing.abort();
    await Promise.all(this.pumps);
    this.folder.remove();
  }

  private start(pipe: Location, format: TraceFormat | undefined): Location {
    const spool = this.folder.pathOf(`${this.pumps.length}.wkt`);
    const writer = new SpoolWriter(spool, this.closing.signal);
    const pump = this.pump(pipe, format, writer).then(() => "", messageOf);
    this.pumps.push(pump.then((complaint) => writer.end(complaint)).catch(this.fail));
    return { ...pipe, spool };
  }

  private async pump(
    pipe: Location,
    format: TraceFormat | undefined,
    writer: SpoolWriter,
  ): Promise<void> {
    await writer.demand();
    const { file, reader } = await openTrace(pipe, { format, signal: this.closing.signal });
    await pack(reader, { write: (bytes) => writer.append(bytes) }).finally(file.close);
  }
}
