import { once } from "node:events";
import { accessSync, closeSync, constants, statSync } from "node:fs";
import { delimiter, join } from "node:path";
import { InputError, quote } from "../../../base/errors.js";
import { PolledPipe } from "./polled-pipe.js";
import { ProcessTree } from "./process-tree.js";

/** The program inherits it too, so it is far from those that scripts write to. */
const TRACE_DESCRIPTOR = 117;

const OPTIONS = [
  // A user's .valgrindrc could send the trace elsewhere, or mix other processes into it.
  "--command-line-only=yes",
  "--tool=lackey",
  "--trace-mem=yes",
  "--basic-counts=no",
  "--quiet",
  "--child-silent-after-fork=yes",
  // Its pipes would stay in the temporary folder when Valgrind is killed.
  "--vgdb=no",
  `--log-fd=${TRACE_DESCRIPTOR}`,
];

/** How a program ended: with a status, or by a signal. */
export type Ending = number | string;

/** A program that runs under Valgrind's lackey. */
export class Traced {
  readonly ending: Promise<Ending>;
  private readonly tree: ProcessTree;
  private readonly trace = new PolledPipe();

  /** Its standard output goes to the given descriptor of ours. */
  constructor(command: readonly string[], output: 1 | 2) {
    const unused = Array.from({ length: TRACE_DESCRIPTOR - 3 }, () => "ignore" as const);
    const args = [...OPTIONS, "--", ...command];
    this.tree = new ProcessTree("valgrind", args, [0, output, 2, ...unused, this.trace.writer]);
    closeSync(this.trace.writer);
    // A child that it leaves would keep the trace's pipe open.
    this.ending = once(this.tree.child, "exit")
      .then(
        ([status, signal]) => status ?? signal,
        () => "a failure to start",
      )
      .finally(this.tree.end);
  }

  /** Lackey's text, in whole lines: a program that is killed may leave a part of one. */
  async *lines(): AsyncIterable<Buffer> {
    let rest: Buffer = Buffer.alloc(0);
    for await (const chunk of this.trace.chunks()) {
      const text = Buffer.concat([rest, chunk]);
      rest = text.subarray(text.lastIndexOf("\n") + 1);
      yield text.subarray(0, text.length - rest.length);
    }
  }

  /** The trace then ends with what is already on its way. */
  readonly kill = (): void => this.tree.end();

  async close(): Promise<void> {
    this.kill();
    await this.ending;
    this.trace.close();
  }
}

/** Valgrind would print a message of its own beside ours. */
export function checkTraceable(program: string): void {
  if (!isRunnable("valgrind")) {
    throw new InputError(
      "record needs Valgrind, which is not on the PATH. Install it with sudo apt install valgrind " +
        "on Debian or Ubuntu, or sudo dnf install valgrind on Fedora. On Windows use WSL, and on " +
        "macOS a Linux container. See valgrind.org",
    );
  }
  if (isRunnable(program)) return;
  const where = program.includes("/") ? "no executable file" : "not on the PATH";
  throw new InputError(`cannot run ${quote(program)}: it is ${where}`);
}

function isRunnable(program: string): boolean {
  const folders = program.includes("/") ? [""] : (process.env.PATH ?? "").split(delimiter);
  return folders.some((folder) => {
    try {
      accessSync(join(folder, program), constants.X_OK);
      return statSync(join(folder, program)).isFile();
    } catch {
      return false;
    }
  });
}
