import { mkdtempSync, openSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileError, type InputError } from "../errors.js";

/** A folder that only this user can enter, made when it is first needed. */
export class TemporaryFolder {
  private folder: string | undefined;

  pathOf(name: string): string {
    try {
      this.folder ??= mkdtempSync(join(tmpdir(), "waykeeper-"));
    } catch (cause) {
      throw temporaryFileError(cause);
    }
    return join(this.folder, name);
  }

  remove(): void {
    if (this.folder) rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

export async function withTemporaryFolder<Value>(
  work: (folder: TemporaryFolder) => Promise<Value>,
): Promise<Value> {
  const folder = new TemporaryFolder();
  try {
    return await work(folder);
  } finally {
    folder.remove();
  }
}

export function temporaryFileError(cause: unknown): InputError {
  return fileError("write", `a temporary file in ${tmpdir()}`, cause);
}

/** A temporary file that is gone with its descriptor, however the process ends. */
export function namelessFile(): number {
  const folder = new TemporaryFolder();
  try {
    return openSync(folder.pathOf("file"), "w+");
  } finally {
    folder.remove();
  }
}
