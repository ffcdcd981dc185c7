// A file that grows only as fast as its readers ask, so that a pipe with no end fills no disk.
// They may be in other threads, so they talk to its writer through two files beside it.
import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { setTimeout } from "node:timers/promises";
import { InputError } from "../../../base/errors.js";
import { temporaryFileError } from "../../../base/files/temporary-folder.js";

const POLL_MS = 2;

const demandOf = (spool: string): string => `${spool}.more`;
/** It is empty, or says why the rest will not come. */
const endOf = (spool: string): string => `${spool}.end`;

export class SpoolWriter {
  constructor(
    private readonly spool: string,
    private readonly signal: AbortSignal,
  ) {
    this.put(spool, "", "w");
  }

  /** Waits until a reader has come to the end. */
  async demand(): Promise<void> {
    const { spool, signal } = this;
    while (!existsSync(demandOf(spool))) await setTimeout(POLL_MS, undefined, { signal });
  }

  async append(bytes: Buffer): Promise<void> {
    await this.demand();
    this.put(this.spool, bytes, "a");
    rmSync(demandOf(this.spool), { force: true });
  }

  end(complaint = ""): void {
    this.put(`${endOf(this.spool)}.part`, complaint, "w");
    renameSync(`${endOf(this.spool)}.part`, endOf(this.spool));
  }

  private put(path: string, content: string | Buffer, flag: "w" | "a"): void {
    try {
      writeFileSync(path, content, { flag });
    } catch (cause) {
      throw temporaryFileError(cause);
    }
  }
}

export async function* followSpool(spool: string, signal: AbortSignal): AsyncIterable<Buffer> {
  const file = await open(spool);
  const close = (): Promise<void> => file.close().catch(() => {});
  signal.addEventListener("abort", close);
  if (signal.aborted) await close();
  const buffer = Buffer.allocUnsafe(2 ** 18);
  for (;;) {
    const hasEnded = existsSync(endOf(spool));
    const { bytesRead } = await file.read({ buffer });
    if (bytesRead > 0) yield buffer.subarray(0, bytesRead);
    else if (hasEnded) break;
    else {
      writeFileSync(demandOf(spool), "");
      await setTimeout(POLL_MS, undefined, { signal });
    }
  }
  const complaint = readFileSync(endOf(spool), "utf8");
  if (complaint !== "") throw new InputError(complaint);
}
