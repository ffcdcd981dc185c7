import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { pipeline } from "node:stream";
import type { Chunks } from "../../../base/bytes/chunks.js";
import { UNSUPPORTED_STATUS, type Unpacking, Unsupported } from "../../../base/bytes/container.js";
import { openChildOutput } from "./child-output.js";
import type { DecoderId } from "./decoders/catalogue.js";

/**
 * Unpacks in a child process, which has a core of its own and waits while we are busy. That is the
 * system's program if there is one, since it is faster, and otherwise Node with our own decoder.
 */
export function inChild(
  decoder: DecoderId,
  program?: string,
): (packed: Chunks, unpacking: Unpacking) => AsyncIterable<Buffer> {
  return async function* (packed, { signal }) {
    const output = await openChildOutput();
    const start = (file: string, args: string[]): ChildProcess =>
      spawn(file, args, {
        stdio: ["pipe", output?.writer ?? "pipe", "pipe"],
        // In its own process group, so that Ctrl-C reaches us alone and is not taken for damage.
        detached: true,
        windowsHide: true,
        // Its complaint tells a file that was cut short from a damaged one.
        env: { ...process.env, LC_ALL: "C" },
      }).on("error", () => {});
    const theirs = program ? start(program, ["-dc"]) : undefined;
    const child = theirs?.pid
      ? theirs
      : start(process.execPath, [createRequire(import.meta.url).resolve("#decode"), decoder]);
    output?.writer.destroy();
    const unpacked = output?.chunks ?? child.stdout;
    if (!child.pid || !child.stdin || !unpacked) {
      unpacked?.destroy();
      throw new Error("no process could be started to unpack it");
    }

    const stop = (): void => {
      child.kill("SIGKILL");
      unpacked.destroy();
    };
    signal.addEventListener("abort", stop);
    if (signal.aborted) stop();
    const complaint = complaintOf(child);
    // If feeding it fails, it sees its input end early and says so.
    pipeline(packed.toStream(), child.stdin, () => {});
    yield* unpacked;
    const reason = await complaint;
    if (child.exitCode === UNSUPPORTED_STATUS) throw new Unsupported(reason);
    if (reason) throw new Error(reason);
  };
}

/** Why the child failed, once it has ended; undefined if it did not. */
async function complaintOf(child: ChildProcess): Promise<string | undefined> {
  let text = "";
  child.stderr?.on("data", (part) => {
    text += part;
  });
  await once(child, "close").catch(() => {});
  if (child.exitCode === 0) return undefined;
  // Each program puts its own name and its input's before the reason.
  const [first] = text.trim().split("\n");
  return first.replace(/^.*: |[ .;]+$/g, "") || "its decoder was killed";
}
