import { type ChildProcess, spawn } from "node:child_process";
import { Socket } from "node:net";
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, quote } from "../../base/errors.js";
import { parsedJson } from "../../base/text/json.js";
import { LineQueue } from "../../base/text/line-queue.js";
import { TIMEOUT_VARIABLE, timeoutSeconds } from "../policy-timeout.js";

/**
 * Runs the program in a process group of its own, beside a shell that ends the group when descriptor 3 closes. So
 * nothing is left even if we are killed.
 */
const GUARDED = '(read _ <&3; kill -KILL 0) </dev/null >/dev/null 2>&1 & exec "$@" 3<&-';

const DEFAULT_TIMEOUT_SECONDS = 10;
/** Its first line may wait for large libraries to load. */
const START_FACTOR = 3;

/** How long it has to save its work once its input has ended. */
const GRACE_MS = 2000;

const TAIL = { lines: 6, characters: 600, kept: 65_536 };

/** What it did wrong, as the rest of a sentence that starts with the policy and is followed by the time. */
export class ChildFault extends Error {
  constructor(
    readonly deed: string,
    readonly advice = "",
  ) {
    super(deed);
  }
}

/** A program that answers each line with a line. */
export class Child {
  private readonly process: ChildProcess;
  private readonly lines: LineQueue;
  /** Resolves to how it ended. */
  private readonly ended: Promise<string>;
  private hasEnded = false;
  private hasSpoken = false;
  /** The end of its standard error, and the part of that which has not been passed on. */
  private errors = "";
  private unsent = "";

  constructor(readonly path: string) {
    const command = /\.py$/i.test(path) ? ["python3", "-u", resolve(path)] : [resolve(path)];
    const child = spawn("/bin/sh", ["-c", GUARDED, "sh", ...command], {
      stdio: ["pipe", "pipe", "pipe", "pipe"],
      detached: true,
    });
    this.process = child;
    this.ended = new Promise<string>((done) => {
      child.on("error", (error) => done(`could not start (${error.message})`));
      child.on("exit", (status, signal) =>
        done(signal ? `was ended by ${signal}` : `exited with status ${status}`),
      );
    }).finally(() => {
      this.kill();
      this.hasEnded = true;
    });
    if (!child.stdout || !child.stderr) throw new InputError(`cannot start ${path}`);
    for (const stream of child.stdio) stream?.on("error", () => {});
    this.lines = new LineQueue(child.stdout);
    child.stderr.setEncoding("utf8").on("data", (text: string) => {
      this.errors = (this.errors + text).slice(-TAIL.kept);
      this.unsent = (this.unsent + text).slice(-TAIL.kept);
    });
    this.keepsAlive(false);
  }

  get isAlive(): boolean {
    return !this.hasEnded;
  }

  /** Sends the message, if there is one, and gives what `read` makes of the next line. Rejects with a `ChildFault`. */
  async ask<Value>(
    message: object | undefined,
    read: (answer: unknown) => Value | undefined,
    form: string,
  ): Promise<Value> {
    const { waiting } = this.lines;
    if (message && waiting !== undefined) throw strayLine(waiting, "one line for each of ours");
    if (message) this.process.stdin?.write(`${JSON.stringify(message)}\n`);
    const line = await this.nextLine();
    const value = read(parsedJson(line));
    if (value === undefined) throw strayLine(line, form);
    return value;
  }

  /** Until now its standard error was held back, in case a message is to quote it. */
  passErrorsOn(): void {
    if (this.unsent !== "") process.stderr.write(this.unsent);
    this.unsent = "";
  }

  forgetErrors(): void {
    [this.errors, this.unsent] = ["", ""];
  }

  /** A sentence with the end of its standard error, or nothing. */
  async lastWords(): Promise<string> {
    // Its two outputs are separate pipes, so the one can lag behind the other.
    await sleep(this.hasEnded ? 20 : 5);
    const lines = this.errors.split("\n").filter((line) => line.trim() !== "");
    const tail = lines.slice(-TAIL.lines).map((line) => line.trim());
    this.unsent = "";
    const text = tail.join(" | ").slice(-TAIL.characters);
    return text && ` Its standard error ends: ${text}`;
  }

  /** Ends its input, and then the program if it does not end by itself. */
  async close(graceMs = GRACE_MS): Promise<void> {
    this.keepsAlive(true);
    this.process.stdin?.end();
    const timer = setTimeout(() => this.kill(), graceMs);
    await this.ended;
    clearTimeout(timer);
    for (const stream of this.process.stdio) stream?.destroy();
  }

  kill(): void {
    const { pid } = this.process;
    try {
      if (pid !== undefined && !this.hasEnded) process.kill(-pid, "SIGKILL");
    } catch {
      // The whole group has gone already.
    }
  }

  private async nextLine(): Promise<string> {
    const seconds = timeoutSeconds(DEFAULT_TIMEOUT_SECONDS) * (this.hasSpoken ? 1 : START_FACTOR);
    let isLate = false;
    const timer = setTimeout(
      () => {
        isLate = true;
        this.kill();
        this.lines.end();
      },
      Math.min(seconds * 1000, 2 ** 31 - 1),
    );
    const line = await this.lines.next();
    const ending = line ?? (isLate ? "" : await this.ended);
    clearTimeout(timer);
    this.hasSpoken = true;
    if (isLate) {
      const advice = `It must end each line and flush its output. For more time, set ${TIMEOUT_VARIABLE}.`;
      throw new ChildFault(`gave no answer for ${seconds} s`, advice);
    }
    if (line === undefined) throw new ChildFault(ending);
    return line;
  }

  /** A program that waits for its next run must not keep ours from ending. */
  private keepsAlive(does: boolean): void {
    const sockets = this.process.stdio.filter((stream) => stream instanceof Socket);
    for (const handle of [this.process, ...sockets]) handle[does ? "ref" : "unref"]();
  }
}

function strayLine(line: string, form: string): ChildFault {
  const advice = `It must write ${form}. Anything else goes to standard error.`;
  return new ChildFault(`printed ${quote(line)}`, advice);
}
