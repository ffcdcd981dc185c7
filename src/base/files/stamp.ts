import { statSync } from "node:fs";
import { fileError } from "../errors.js";

/** Tells whether a file has changed, without reading it. */
export interface Stamp {
  readonly path: string;
  readonly size: number;
  /** The time of the last write, in the unit that `stampOf` was given. */
  readonly modified: number;
}

/** With `unitMs`, the time is rounded down to a whole number of such units. Without it, the time is exact. */
export function stampOf(path: string, unitMs?: number): Stamp {
  try {
    const { size, mtimeMs } = statSync(path);
    return { path, size, modified: unitMs ? Math.floor(mtimeMs / unitMs) : mtimeMs };
  } catch (cause) {
    throw fileError("read", path, cause);
  }
}

export function isSameStamp(a: Stamp, b: Stamp): boolean {
  return a.path === b.path && a.size === b.size && a.modified === b.modified;
}
