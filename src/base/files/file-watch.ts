import { statSync } from "node:fs";
import { InputError } from "../errors.js";

/** Notices that a file was written to while a command was reading it. */
export class FileWatch {
  private readonly stamps = new Map<string, string | undefined>();

  /** Does work that reads the files. If one changes, that is the error, whatever else went wrong. */
  async during<Value>(paths: readonly string[], work: () => Promise<Value>): Promise<Value> {
    for (const path of paths) if (!this.stamps.has(path)) this.stamps.set(path, stampOf(path));
    try {
      return await work();
    } finally {
      this.throwIfChanged(paths);
    }
  }

  private throwIfChanged(paths: readonly string[]): void {
    for (const path of paths) {
      const [before, now] = [this.stamps.get(path), stampOf(path)];
      // A file that was only removed stays whole for whoever has it open.
      if (before === undefined || now === undefined || before === now) continue;
      throw new InputError(
        `${path} changed while it was being read, so the result would be wrong. Run the command again`,
      );
    }
  }
}

/** Undefined for a pipe, and for a file whose reader will say what is wrong with it. */
function stampOf(path: string): string | undefined {
  try {
    const status = statSync(path);
    return status.isFile() ? `${status.size} ${status.mtimeMs}` : undefined;
  } catch {
    return undefined;
  }
}
