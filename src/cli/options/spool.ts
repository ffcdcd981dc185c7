import { once } from "node:events";
import { appendFileSync, createReadStream } from "node:fs";
import {
  type TemporaryFolder,
  temporaryFileError,
  withTemporaryFolder,
} from "../../base/files/temporary-folder.js";
import { writeWhole } from "../../base/files/whole-file.js";

const MOST_PENDING = 2 ** 18;

/** Output of any length, held back until it is known to be whole. Most of a long one waits on disk. */
class Spool {
  private pending = "";
  private file: string | undefined;

  constructor(private readonly folder: TemporaryFolder) {}

  write(text: string): void {
    this.pending += text;
    if (this.pending.length < MOST_PENDING) return;
    this.file ??= this.folder.pathOf("spool");
    try {
      appendFileSync(this.file, this.pending);
      this.pending = "";
    } catch (cause) {
      throw temporaryFileError(cause);
    }
  }

  /** For a reader that follows the output, and takes the risk that an error cuts it short. */
  releaseSoFar(): void {
    if (this.file) return;
    process.stdout.write(this.pending);
    this.pending = "";
  }

  /** To a file, or else to standard output. */
  async release(path?: string): Promise<void> {
    if (path !== undefined) {
      return writeWhole(path, async (write) => {
        for await (const chunk of this.chunks()) await write(chunk);
      });
    }
    const { stdout } = process;
    for await (const chunk of this.chunks()) {
      // The command's own listener deals with a failure.
      if (!stdout.write(chunk) && !(await once(stdout, "drain").catch(() => false))) return;
    }
  }

  private async *chunks(): AsyncIterable<string | Buffer> {
    if (this.file) yield* createReadStream(this.file);
    yield this.pending;
  }
}

export function withSpool(work: (spool: Spool) => Promise<void>): Promise<void> {
  return withTemporaryFolder((folder) => work(new Spool(folder)));
}
