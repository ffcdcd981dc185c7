import { type ChildProcess, type StdioOptions, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";

const MARK = "WAYKEEPER_RECORDING";

/** A child and all that it starts, which can be ended together. */
export class ProcessTree {
  readonly child: ChildProcess;
  /** Inherited with the environment, it finds those that left the process group. */
  private readonly mark = randomUUID();

  constructor(program: string, args: readonly string[], stdio: StdioOptions) {
    const env = { ...process.env, [MARK]: this.mark };
    this.child = spawn(program, args, { stdio, env, detached: true });
    process.on("exit", this.end);
  }

  readonly end = (): void => {
    process.off("exit", this.end);
    if (this.child.pid === undefined) return;
    kill(-this.child.pid);
    const ended = new Set<number>();
    // One of them may start another meanwhile.
    for (let known = -1; known < ended.size; ) {
      known = ended.size;
      for (const pid of this.marked()) {
        kill(pid);
        ended.add(pid);
      }
    }
  };

  /** Only Linux shows other processes' environments. */
  private marked(): number[] {
    if (process.platform !== "linux") return [];
    const hasMark = (pid: string): boolean => {
      try {
        return readFileSync(`/proc/${pid}/environ`).includes(`${MARK}=${this.mark}`);
      } catch {
        return false;
      }
    };
    return readdirSync("/proc")
      .filter((name) => /^\d+$/.test(name) && hasMark(name))
      .map(Number);
  }
}

function kill(target: number): void {
  try {
    process.kill(target, "SIGKILL");
  } catch {
    // It has ended by itself.
  }
}
