import { once } from "node:events";
import {
  closeSync,
  createReadStream,
  createWriteStream,
  mkdtempSync,
  openSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { fileError } from "../errors.js";

const MOST_PENDING = 2 ** 18;

/** Output of any length, held back until it is known to be whole. Most of a long one waits on disk. */
export class Spool {
  private pending = "";
  private file: { readonly folder: string; readonly descriptor: number } | undefined;

  write(text: string): void {
    this.pending += text;
    if (this.pending.length < MOST_PENDING) return;
    try {
      this.file ??= temporaryFile();
      writeFileSync(this.file.descriptor, this.pending);
      this.pending = "";
    } catch (cause) {
      throw fileError("write", `a temporary file in ${tmpdir()}`, cause);
    }
  }

  /** To a file, or else to standard output. */
  async release(path?: string): Promise<void> {
    if (path !== undefined) {
      return pipeline(this.chunks(), createWriteStream(path)).catch((cause: unknown) => {
        throw fileError("write", path, cause);
      });
    }
    const { stdout } = process;
    for await (const chunk of this.chunks()) {
      // The command's own listener deals with a failure.
      if (!stdout.write(chunk) && !(await once(stdout, "drain").catch(() => false))) return;
    }
  }

  close(): void {
    if (!this.file) return;
    closeSync(this.file.descriptor);
    rmSync(this.file.folder, { recursive: true, force: true });
  }

  private async *chunks(): AsyncIterable<string | Buffer> {
    if (this.file) yield* createReadStream(join(this.file.folder, "spool"));
    yield this.pending;
  }
}

export async function withSpool(work: (spool: Spool) => Promise<void>): Promise<void> {
  const spool = new Spool();
  try {
    await work(spool);
  } finally {
    spool.close();
  }
}

function temporaryFile(): { folder: string; descriptor: number } {
  const folder = mkdtempSync(join(tmpdir(), "waykeeper-"));
  return { folder, descriptor: openSync(join(folder, "spool"), "w") };
}
