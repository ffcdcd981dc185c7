import { statSync } from "node:fs";
import { addAbortSignal } from "node:stream";
import { fileError, InputError, messageOf } from "../../errors.js";
import { containerOf, MAGIC_BYTES } from "./catalogue.js";
import { Chunks } from "./chunks.js";
import { readAhead } from "./read-ahead.js";

export const STANDARD_INPUT = "-";

/** More than anyone nests on purpose. A file can be made to unpack to itself. */
const MOST_LAYERS = 4;

/** As zlib, xz and the built-in xz decoder say it. */
const CUT_SHORT = /unexpected end of (file|input)|error code 8$/i;

export function labelOf(path: string): string {
  return path === STANDARD_INPUT ? "standard input" : path;
}

/** The size of a file that can be read again; undefined for standard input or a pipe. */
export function rereadableSize(path: string): number | undefined {
  if (path === STANDARD_INPUT) return undefined;
  try {
    const status = statSync(path);
    return status.isFile() || status.isDirectory() ? status.size : undefined;
  } catch (cause) {
    throw fileError("read", path, cause);
  }
}

/** Why packed data ended before its time. */
export interface Fault {
  readonly reason: string;
  /** It is only cut short, so what came before is sound. */
  readonly isCut: boolean;
}

/** One reading of a file or of standard input. */
export class InputFile {
  /** Under `endsAtFault`, the content ends where it would otherwise fail, and this says why. */
  fault: Fault | undefined;
  /** Bytes taken from the file itself, before any unpacking. */
  bytesRead = 0;
  private readonly closing = new AbortController();

  constructor(
    private readonly path: string,
    private readonly options: { readonly endsAtFault?: boolean } = {},
  ) {}

  /** The content, unpacked. */
  async open(): Promise<Chunks> {
    // The chunk in which damage shows is lost, so small ones place it better. Large ones are faster.
    const chunkSize = this.options.endsAtFault ? 2 ** 14 : 2 ** 18;
    let chunks = new Chunks(this.read());
    for (let layer = 0; layer < MOST_LAYERS; layer++) {
      const container = containerOf(await chunks.peek(MAGIC_BYTES));
      if (!container) break;
      if ("tool" in container) {
        throw new InputError(
          `${labelOf(this.path)} is in ${container.name} form, which waykeeper does not read. ` +
            `Convert it first: ${container.tool} FILE > plain`,
        );
      }
      chunks = new Chunks(
        this.guard(
          container.name,
          container.unpack(chunks.toStream(), this.closing.signal, chunkSize),
        ),
      );
    }
    return chunks;
  }

  /** Closes the file and ends any child process. */
  close(): void {
    this.closing.abort();
  }

  private async *read(): AsyncIterable<Buffer> {
    const { signal } = this.closing;
    try {
      const chunks: AsyncIterable<Buffer> =
        this.path === STANDARD_INPUT
          ? addAbortSignal(signal, process.stdin)
          : readAhead(this.path, signal);
      for await (const chunk of chunks) {
        this.bytesRead += chunk.length;
        yield chunk;
      }
    } catch (cause) {
      throw fileError("read", labelOf(this.path), cause);
    }
  }

  private async *guard(container: string, unpacked: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
    let bytes = 0;
    try {
      for await (const chunk of unpacked) {
        bytes += chunk.length;
        yield chunk;
      }
    } catch (cause) {
      if (cause instanceof InputError) throw cause;
      if (this.options.endsAtFault && !this.closing.signal.aborted) {
        const isCut = CUT_SHORT.test(messageOf(cause));
        const what = isCut ? "ends early" : `is damaged (${messageOf(cause)})`;
        this.fault ??= { reason: `its ${container} data ${what}`, isCut };
        return;
      }
      throw new InputError(
        `${labelOf(this.path)} is cut short or damaged: its ${container} data fails after ` +
          `unpacked byte ${bytes} (${messageOf(cause)}). Fetch or copy it again`,
        { cause },
      );
    }
  }
}
