import { execFileSync } from "node:child_process";
import { closeSync, constants, openSync, readSync } from "node:fs";
import { setImmediate, setTimeout } from "node:timers/promises";
import { TemporaryFolder, temporaryFileError } from "../../../base/files/temporary-folder.js";

/**
 * A pipe for a child that writes a line at a time. Node's own are sockets, which wake their reader
 * for each line and so halve the child's speed.
 */
export class PolledPipe {
  /** The pipe ends once this and all copies of it are closed. */
  readonly writer: number;
  private reader: number | undefined;

  constructor() {
    const folder = new TemporaryFolder();
    const path = folder.pathOf("pipe");
    try {
      execFileSync("mkfifo", [path], {
        stdio: "ignore",
        env: { PATH: `${process.env.PATH}:/usr/bin:/bin` },
      });
      this.reader = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
      this.writer = openSync(path, "w");
    } catch (cause) {
      throw temporaryFileError(cause);
    } finally {
      folder.remove();
    }
  }

  /** Each is valid until the next one is asked for. */
  async *chunks(): AsyncIterable<Buffer> {
    const buffer = Buffer.allocUnsafe(2 ** 16);
    while (this.reader !== undefined) {
      const length = readWaiting(this.reader, buffer);
      if (length === 0) return;
      if (length !== undefined) yield buffer.subarray(0, length);
      // A writer that fills the pipe is not kept waiting.
      await (length !== undefined && 2 * length > buffer.length ? setImmediate() : setTimeout(1));
    }
  }

  close(): void {
    if (this.reader !== undefined) closeSync(this.reader);
    this.reader = undefined;
  }
}

/** Undefined if nothing has come yet, and 0 at the end. */
function readWaiting(descriptor: number, buffer: Buffer): number | undefined {
  try {
    return readSync(descriptor, buffer);
  } catch (error) {
    if (error instanceof Error && "code" in error && error.code === "EAGAIN") return undefined;
    throw error;
  }
}
