import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";

const MARK = "WAYKEEPER_RECORDING";

/** If we are killed outright, its input ends, and it does what `end` would have. */
const WATCHDOG = `read -r _; kill -KILL "$2" $(grep -laF -e "$1" /proc/[0-9]*/environ | cut -d/ -f3)`;

/** A child and all that it starts, which can be ended together. */
export class ProcessTree {
  readonly child: ChildProcess;
  /** Inherited with the environment, it finds those that left the process group. */
  private readonly mark = randomUUID();

  private readonly watchdog: ChildProcess;

  constructor(program: string, args: readonly string[], options: SpawnOptions) {
    this.child = spawn(program, args, {
      ...options,
      env: { ...options.env, [MARK]: this.mark },
      detached: true,
    });
    this.watchdog = spawn(
      "/bin/sh",
      ["-c", WATCHDOG, "sh", `${MARK}=${this.mark}`, `-${this.child.pid}`],
      {
        stdio: ["pipe", "ignore", "ignore"],
        env: { PATH: "/usr/bin:/bin" },
        detached: true,
      },
    ).on("error", () => {});
    process.on("exit", this.end);
  }

  readonly end = (): void => {
    process.off("exit", this.end);
    this.watchdog.kill("SIGKILL");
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
