import { open } from "node:fs/promises";

const CHUNK_BYTES = 2 ** 19;

/** Reads a file into two buffers in turn: one fills while the other is in use. */
export async function* readAhead(path: string, signal: AbortSignal): AsyncIterable<Buffer> {
  const file = await open(path);
  // Nothing is lost if a file that was only read fails to close.
  const close = (): Promise<void> => file.close().catch(() => {});
  signal.addEventListener("abort", close);
  if (signal.aborted) await close();
  let spare = Buffer.allocUnsafe(CHUNK_BYTES);
  let reading = file.read({ buffer: Buffer.allocUnsafe(CHUNK_BYTES) });
  for (;;) {
    const { buffer, bytesRead } = await reading;
    if (bytesRead === 0) return;
    reading = file.read({ buffer: spare });
    // Its failure is for the next round to report, if there is one.
    reading.catch(() => {});
    spare = buffer;
    yield buffer.subarray(0, bytesRead);
  }
}
