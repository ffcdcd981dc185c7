import { open } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { isMainThread } from "node:worker_threads";
import { containerOf, MAGIC_BYTES } from "../containers/catalogue.js";
import { type Location, rereadableSize } from "../sources/location.js";

/** Starting a thread takes as long as reading a few million references. */
const FEWEST_INSTRUCTIONS = 4_000_000;
const FEWEST_BYTES = 2 ** 22;

/** One simulation cannot keep more reading threads busy. */
const MOST_READERS = 4;

/** Whether this core's trace is long enough for a thread of its own, and the computer has a core for that. */
export async function isWorthAThread(
  { path, spool }: Location,
  core: number,
  instructions = Number.POSITIVE_INFINITY,
): Promise<boolean> {
  // A worker's fellows keep the other cores busy.
  if (!isMainThread || spool !== undefined || instructions < FEWEST_INSTRUCTIONS) return false;
  if (core >= MOST_READERS || (rereadableSize(path) ?? 0) < FEWEST_BYTES) return false;
  // Unpacking has a core of its own already. Why a file cannot be read is for its reader to say.
  const needs = (await isInContainer(path).catch(() => true)) ? 2 : 1;
  return needs * (core + 1) < availableParallelism();
}

/** Whether any thread can open it, which is not so for a pipe. */
export function isPlainFile({ path, spool }: Location): boolean {
  try {
    return spool === undefined && rereadableSize(path) !== undefined;
  } catch {
    // Why a file cannot be read is for its reader to say.
    return false;
  }
}

async function isInContainer(path: string): Promise<boolean> {
  const file = await open(path);
  try {
    return (
      containerOf((await file.read({ buffer: Buffer.alloc(MAGIC_BYTES) })).buffer) !== undefined
    );
  } finally {
    await file.close();
  }
}
