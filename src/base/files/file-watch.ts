import { InputError } from "../errors.js";
import { isFile } from "./is-file.js";
import { isSameStamp, type Stamp, stampOf } from "./stamp.js";

/** Notices that a file was written to while a command was reading it. */
export class FileWatch {
  private readonly stamps = new Map<string, Stamp | undefined>();

  /** Does work that reads the files. If one changes, that is the error, whatever else went wrong. */
  async during<Value>(paths: readonly string[], work: () => Promise<Value>): Promise<Value> {
    for (const path of paths) if (!this.stamps.has(path)) this.stamps.set(path, stampIfFile(path));
    try {
      return await work();
    } finally {
      this.throwIfChanged(paths);
    }
  }

  private throwIfChanged(paths: readonly string[]): void {
    for (const path of paths) {
      const [before, now] = [this.stamps.get(path), stampIfFile(path)];
      // A file that was only removed stays whole for whoever has it open.
      if (!before || !now || isSameStamp(before, now)) continue;
      throw new InputError(
        `${path} changed while it was being read, so the result would be wrong. Run the command again`,
      );
    }
  }
}

/** Undefined for a pipe, and for a file whose reader will say what is wrong with it. */
function stampIfFile(path: string): Stamp | undefined {
  return isFile(path) ? stampOf(path) : undefined;
}
