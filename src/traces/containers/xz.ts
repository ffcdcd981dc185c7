import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { pipeline, Readable } from "node:stream";
import { openChildOutput } from "./child-output.js";

/** The system's `xz` is faster than the WebAssembly decoder, and has a core of its own. */
export async function* unxz(packed: Readable, signal: AbortSignal): AsyncIterable<Buffer> {
  const output = await openChildOutput();
  const child = spawn("xz", ["--decompress", "--stdout"], {
    stdio: ["pipe", output?.writer ?? "pipe", "pipe"],
    // In its own process group, so that Ctrl-C reaches us alone and is not taken for damage.
    detached: true,
    windowsHide: true,
    // Its complaint tells a file that was cut short from a damaged one.
    env: { ...process.env, LC_ALL: "C" },
  });
  child.on("error", () => {});
  output?.writer.destroy();
  const unpacked = output?.chunks ?? child.stdout;
  if (child.pid === undefined || !child.stdin || !unpacked) {
    unpacked?.destroy();
    yield* inProcess(packed);
    return;
  }

  const stop = (): void => {
    child.kill("SIGKILL");
    unpacked.destroy();
  };
  signal.addEventListener("abort", stop);
  if (signal.aborted) stop();
  const complaint = complaintOf(child);
  // If feeding it fails, xz sees its input end early and says so.
  pipeline(packed, child.stdin, () => {});
  yield* unpacked;
  const reason = await complaint;
  if (reason) throw new Error(reason);
}

/** Why the child failed, once it has ended; undefined if it did not. */
async function complaintOf(child: ChildProcess): Promise<string | undefined> {
  let text = "";
  child.stderr?.on("data", (part) => {
    text += part;
  });
  await once(child, "close").catch(() => {});
  if (child.exitCode === 0) return undefined;
  return text.replace(/^xz: \(stdin\): /, "").trim() || "xz was killed";
}

async function* inProcess(packed: Readable): AsyncIterable<Buffer> {
  const { default: decoder } = await import("xz-decompress");
  const unpacked = new decoder.XzReadableStream(Readable.toWeb(packed));
  for await (const chunk of unpacked) yield Buffer.from(chunk);
}
