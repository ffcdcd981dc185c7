import type { MessagePort } from "node:worker_threads";
import { InputError, PolicyError } from "../base/errors.js";
import type { Progress } from "../loop/progress.js";
import { StepBeacon, showStepsOn } from "../loop/step-beacon.js";
import { keepConsoleOffStandardOutput } from "../output/terminal/output.js";
import { type Outcome, outcomeOf } from "../runs/outcome.js";
import type { Ports } from "../runs/segments/ports.js";
import { withStoredSegments } from "../runs/store/playback.js";
import type { Job } from "../setup/job.js";
import type { Measured, ProfileJob } from "../studies/profiles/measure.js";
import type { CheckRequest, Prepared } from "../studies/stability/cases/prepare.js";
import type { CheckTask, CheckTasks } from "../studies/stability/search/tasks.js";

export interface Tasks {
  simulate: { input: Job; progress: Progress; output: Outcome };
  profile: { input: ProfileJob; progress: Progress; output: Measured };
  /** Tasks with one `id` have the same request. */
  check: {
    input: {
      id: number;
      request: CheckRequest;
      name: CheckTask;
      input: CheckTasks[CheckTask]["input"];
    };
    progress: null;
    output: CheckTasks[CheckTask]["output"];
  };
}

export interface Call<Name extends keyof Tasks> {
  readonly name: Name;
  readonly input: Tasks[Name]["input"];
  /** Progress goes out through it, and any message that comes in stops the task. */
  readonly port: MessagePort;
  /** On which the store sends a simulation's segments. */
  readonly stored: Ports;
  /** The memory of a `StepBeacon`. */
  readonly beacon: SharedArrayBuffer;
}

/** An error's class does not cross threads, so ours travel as data. */
export type Reply<Name extends keyof Tasks> =
  { readonly output: Tasks[Name]["output"] } | Pick<InputError | PolicyError, "name" | "message">;

const checks = new Map<number, Prepared>();

const HANDLERS: {
  [Name in keyof Tasks]: (
    input: Tasks[Name]["input"],
    signal: AbortSignal,
    onProgress: (progress: Tasks[Name]["progress"]) => void,
    stored: Ports,
  ) => Promise<Tasks[Name]["output"]>;
} = {
  simulate: (job, signal, onProgress, stored) =>
    withStoredSegments(job, stored, (open) =>
      outcomeOf(job, { log: job.log, signal, open, onProgress }),
    ),
  async profile(job, signal, onProgress) {
    const { measure } = await import("../studies/profiles/measure.js");
    return measure(job, { signal, onProgress });
  },
  async check({ id, request, name, input }, signal) {
    const { prepare } = await import("../studies/stability/cases/prepare.js");
    const { runTask } = await import("../studies/stability/search/tasks.js");
    const prepared = checks.get(id) ?? (await prepare(request));
    checks.set(id, prepared);
    return runTask(prepared, name, input, signal);
  },
};

keepConsoleOffStandardOutput();

export default async function work<Name extends keyof Tasks>({
  name,
  input,
  port,
  stored,
  beacon,
}: Call<Name>): Promise<Reply<Name>> {
  showStepsOn(new StepBeacon(beacon));
  const stop = new AbortController();
  port.once("message", () => stop.abort());
  try {
    const report = (progress: unknown): void => port.postMessage(progress);
    return { output: await HANDLERS[name](input, stop.signal, report, stored) };
  } catch (error) {
    if (error instanceof InputError || error instanceof PolicyError) {
      return { name: error.name, message: error.message };
    }
    throw error;
  } finally {
    port.close();
  }
}
