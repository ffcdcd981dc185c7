import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { isWorthAThread } from "./worth.js";

let spare: Worker | undefined;

/** A thread that waits for the trace that it is to read. */
export function readerThread(): Worker {
  const thread = spare ?? startThread();
  spare = undefined;
  thread.ref();
  return thread;
}

/** A thread takes about as long to start as the command does to load, so the two can overlap. */
export async function startReaderEarly(path: string): Promise<void> {
  // What is wrong with a path is for the command to say.
  if (!(await isWorthAThread({ path }, 0).catch(() => false))) return;
  spare = startThread();
  spare.unref();
}

function startThread(): Worker {
  // The flags of this process may be for its main script alone.
  return new Worker(createRequire(import.meta.url).resolve("#read"), { execArgv: [] });
}
