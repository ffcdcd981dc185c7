// This thread's controller programs. Each serves one run at a time, and is kept for the next.

import { resolve } from "node:path";
import { BroadcastChannel, isMainThread } from "node:worker_threads";
import { PolicyError } from "../../base/errors.js";
import { isSameStamp, type Stamp, stampOf } from "../../base/files/stamp.js";
import { isMapping } from "../../base/settings/settings.js";
import { Child, ChildFault } from "./child.js";

/** A program that has said who it is. */
export interface Greeted {
  readonly child: Child;
  readonly greeting: Readonly<Record<string, unknown>>;
  /** Of its file, so that an edit starts a new process. */
  readonly stamp: Stamp;
}

const all = new Set<Child>();
const idle = new Set<Greeted>();

const GREETING_FORM = '{"id": …, "summary": …} as its first line';

/** Rejects with a `PolicyError`, or with an `InputError` if the file is gone. */
export async function takeProgram(path: string): Promise<Greeted> {
  const stamp = stampOf(resolve(path));
  for (const known of idle) {
    if (!isSameStamp(known.stamp, stamp)) continue;
    idle.delete(known);
    if (known.child.isAlive) return known;
    await endProgram(known.child);
  }
  watchForTheEnd();
  const child = new Child(path);
  all.add(child);
  workers?.postMessage(1);
  try {
    const read = (line: unknown): Greeted["greeting"] | undefined =>
      isMapping(line) && "id" in line ? line : undefined;
    return { child, stamp, greeting: await child.ask(undefined, read, GREETING_FORM) };
  } catch (error) {
    throw await blameProgram(path, child, error, "as it started");
  }
}

export function returnProgram(program: Greeted): void {
  idle.add(program);
}

/** Ends a program that has failed, and gives the error to throw. */
export async function blameProgram(
  id: string,
  child: Child,
  error: unknown,
  when: string,
): Promise<unknown> {
  const lastWords = await child.lastWords();
  await endProgram(child, 0);
  if (!(error instanceof ChildFault)) return error;
  const advice = error.advice && ` ${error.advice}`;
  return new PolicyError(`policy ${id} ${error.deed} ${when}.${advice}${lastWords}`);
}

async function endProgram(child: Child, graceMs?: number): Promise<void> {
  await child.close(graceMs);
  if (all.delete(child)) workers?.postMessage(-1);
}

async function endIdlePrograms(): Promise<void> {
  const ending = [...idle].map(async ({ child }) => {
    await endProgram(child);
    child.passErrorsOn();
  });
  idle.clear();
  await Promise.all(ending);
}

const CHANNEL = "waykeeper-programs";

/** In a worker thread: where it tells of the programs that it starts and ends. */
let workers: BroadcastChannel | undefined;
let isWatching = false;

function watchForTheEnd(): void {
  if (isWatching) return;
  isWatching = true;
  process.on("beforeExit", endIdlePrograms);
  process.on("exit", () => {
    for (const child of all) child.kill();
  });
  if (isMainThread) return;
  workers = new BroadcastChannel(CHANNEL);
  workers.unref();
  workers.onmessage = ({ data }) => {
    if (data === "end") void endIdlePrograms();
  };
}

/** A thread that is ended runs no code, so its programs are ended first. */
export class ProgramsOfWorkers {
  private readonly channel = new BroadcastChannel(CHANNEL);
  private count = 0;
  private onNone: (() => void) | undefined;

  constructor() {
    this.channel.onmessage = ({ data }) => {
      if (typeof data === "number") this.count += data;
      if (this.count <= 0) this.onNone?.();
    };
  }

  async end(): Promise<void> {
    if (this.count > 0) {
      this.channel.postMessage("end");
      await new Promise<void>((resolve) => {
        this.onNone = resolve;
        setTimeout(resolve, MOST_WAIT_MS).unref();
      });
    }
    this.channel.close();
  }
}

/** For a thread that has died, and so cannot answer. */
const MOST_WAIT_MS = 3000;
