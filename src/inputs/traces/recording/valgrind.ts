import { once } from "node:events";
import { closeSync, readFileSync } from "node:fs";
import { findProgram } from "../../../base/files/find-program.js";
import { namelessFile } from "../../../base/files/temporary-folder.js";
import type { Slice } from "../selection.js";
import { TOOL } from "./build-tool.js";
import { PolledPipe } from "./polled-pipe.js";
import { ProcessTree } from "./process-tree.js";

/** Lackey's program inherits it too, so it is far from those that scripts write to. */
const LACKEY_DESCRIPTOR = 117;

const OPTIONS = [
  // A user's .valgrindrc could send the trace elsewhere, or mix other processes into it.
  "--command-line-only=yes",
  "--quiet",
  "--child-silent-after-fork=yes",
  // Its pipes would stay in the temporary folder when Valgrind is killed.
  "--vgdb=no",
];

const LACKEY = [
  "--tool=lackey",
  "--trace-mem=yes",
  "--basic-counts=no",
  `--log-fd=${LACKEY_DESCRIPTOR}`,
];

/** Without the fair scheduler, one thread can keep the others from running at all. */
const OURS = [`--tool=${TOOL}`, "--trace-children=yes", "--fair-sched=try"];

/**
 * Valgrind runs `rep movsb` a byte at a time, where a core moves whole lines. With this setting glibc's
 * `memcpy` and `memset` use vector loops, whose trace takes about as long as the real copy.
 */
const VECTOR_COPIES = "glibc.cpu.hwcaps=-ERMS";

/** How a program ended: with a status, or by a signal. */
export type Ending = number | string;

/** What a program runs in. */
export interface Surroundings {
  /** Our descriptors for its standard input, output and error. */
  readonly stdio: readonly (number | "ignore")[];
  /** By default ours. */
  readonly cwd?: string;
  readonly env?: NodeJS.ProcessEnv;
}

/** A program that runs under our Valgrind tool, or without the folder of that, under lackey. */
export class Traced {
  readonly ending: Promise<Ending>;
  private readonly tree: ProcessTree;
  private readonly trace = new PolledPipe();
  private readonly logFile = namelessFile();

  constructor(command: readonly string[], tool: string | undefined, options: Surroundings & Slice) {
    const { stdio, cwd, env = process.env, skip = 0 } = options;
    const { writer } = this.trace;
    // The tool opens these anew after each exec, so the program gets no descriptor that it could close.
    const ours = [
      ...OURS,
      `--output=${pathOf(writer)}`,
      `--log-file=${pathOf(this.logFile)}`,
      `--skip=${skip}`,
    ];
    const unused = Array.from(
      { length: LACKEY_DESCRIPTOR - stdio.length },
      () => "ignore" as const,
    );
    const tunables = [VECTOR_COPIES, env.GLIBC_TUNABLES].filter(Boolean).join(":");
    this.tree = new ProcessTree(
      findProgram("valgrind") ?? "valgrind",
      [...OPTIONS, ...(tool ? ours : LACKEY), "--", ...command],
      {
        stdio: tool ? [...stdio] : [...stdio, ...unused, writer],
        cwd,
        env: tool ? { ...env, VALGRIND_LIB: tool, GLIBC_TUNABLES: tunables } : env,
      },
    );
    this.ending = once(this.tree.child, "exit")
      .then(
        ([status, signal]) => status ?? signal,
        () => "a failure to start",
      )
      .finally(() => {
        // A child that it leaves would keep the trace's pipe open.
        this.tree.end();
        closeSync(writer);
      });
  }

  /** Each is valid until the next one is asked for. */
  chunks(): AsyncIterable<Buffer> {
    return this.trace.chunks();
  }

  /** What Valgrind has said under our tool. */
  log(): string {
    return readFileSync(pathOf(this.logFile), "utf8");
  }

  /** The trace then ends with what is already on its way. */
  readonly kill = (): void => this.tree.end();

  async close(): Promise<void> {
    this.kill();
    await this.ending;
    this.trace.close();
    closeSync(this.logFile);
  }
}

function pathOf(descriptor: number): string {
  return `/proc/${process.pid}/fd/${descriptor}`;
}
