import { accessSync, constants, realpathSync, type Stats, statSync } from "node:fs";
import { open, rename, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { fileError, InputError } from "../errors.js";
import { draftIn } from "./drafts.js";

export type Write = (part: string | Uint8Array) => Promise<void>;

/** Finds before the work, and not after it, that a file cannot be written. */
export function checkWritable(path: string): void {
  try {
    const status = statusOf(path);
    if (status?.isDirectory()) throw new InputError("it is a folder");
    accessSync(status ? path : dirname(path), constants.W_OK);
  } catch (cause) {
    throw fileError("write", path, cause);
  }
}

interface WriteOptions {
  /** The folder for the draft, on the same file system. By default the file's own. */
  readonly drafts?: string;
  /** Whether it is on the disk before it takes its name, so that a power cut cannot leave it empty. */
  readonly isDurable?: boolean;
}

/** The file takes its name only once the work is done, so a failure leaves what was there. */
export async function writeWhole<Value>(
  path: string,
  work: (write: Write) => Promise<Value>,
  { drafts, isDurable }: WriteOptions = {},
): Promise<Value> {
  const fail = (cause: unknown): never => {
    throw fileError("write", path, cause);
  };
  checkWritable(path);
  const status = statusOf(path);
  // A device or a pipe is written to, not replaced. A link keeps pointing where it did.
  const isDirect = status?.isFile() === false;
  const target = status?.isFile() ? realpathSync(path) : path;
  const draft = isDirect ? "" : draftIn(drafts ?? dirname(target));
  const file = await (isDirect ? open(path, "w") : open(draft, "wx", status?.mode)).catch(fail);
  try {
    const value = await work((part) => file.appendFile(part).catch(fail));
    if (isDurable && !isDirect) await file.sync().catch(fail);
    await file.close().catch(fail);
    if (!isDirect) await rename(draft, target).catch(fail);
    return value;
  } catch (error) {
    await Promise.allSettled([file.close(), isDirect || rm(draft, { force: true })]);
    throw error;
  }
}

function statusOf(path: string): Stats | undefined {
  return statSync(path, { throwIfNoEntry: false });
}
