import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { pipeline, Readable } from "node:stream";
import { text } from "node:stream/consumers";

/** The system's `xz` is three times as fast as the WebAssembly decoder, and has its own core. */
export async function* unxz(packed: Readable, signal: AbortSignal): AsyncIterable<Buffer> {
  // In its own process group, so that Ctrl-C reaches us alone and is not taken for damage.
  const child = spawn("xz", ["--decompress", "--stdout"], { detached: true, windowsHide: true });
  child.on("error", () => {});
  yield* child.pid === undefined ? inProcess(packed) : throughChild(child, packed, signal);
}

async function* throughChild(
  child: ChildProcessWithoutNullStreams,
  packed: Readable,
  signal: AbortSignal,
): AsyncIterable<Buffer> {
  const kill = (): boolean => child.kill("SIGKILL");
  signal.addEventListener("abort", kill);
  if (signal.aborted) kill();
  const ended = Promise.all([text(child.stderr), once(child, "close")]);
  ended.catch(() => {});
  // If feeding it fails, xz sees its input end early and says so.
  pipeline(packed, child.stdin, () => {});
  yield* child.stdout;
  const [complaint] = await ended;
  if (child.exitCode !== 0) {
    throw new Error(complaint.replace(/^xz: \(stdin\): /, "").trim() || "xz was killed");
  }
}

async function* inProcess(packed: Readable): AsyncIterable<Buffer> {
  const { default: decoder } = await import("xz-decompress");
  const source = Readable.toWeb(packed);
  for await (const chunk of new decoder.XzReadableStream(source)) yield Buffer.from(chunk);
}
