import type { MessagePort } from "node:worker_threads";
import { InputError, PolicyError } from "../errors.js";
import type { Job } from "../experiments/job.js";
import { type Outcome, outcomeOf } from "../experiments/outcome.js";
import { keepConsoleOffStandardOutput } from "./terminal/output.js";

export interface Task {
  readonly job: Job;
  /** Progress goes out through it, and any message that comes in stops the job. */
  readonly port: MessagePort;
}

/** An error's class does not cross threads, so ours travel as data. */
export type Reply =
  { readonly outcome: Outcome } | Pick<InputError | PolicyError, "name" | "message">;

keepConsoleOffStandardOutput();

export default async function work({ job, port }: Task): Promise<Reply> {
  const stop = new AbortController();
  port.once("message", () => stop.abort());
  try {
    const outcome = await outcomeOf(job, {
      signal: stop.signal,
      onProgress: (progress) => port.postMessage(progress),
    });
    return { outcome };
  } catch (error) {
    if (error instanceof InputError || error instanceof PolicyError) {
      return { name: error.name, message: error.message };
    }
    throw error;
  } finally {
    port.close();
  }
}
