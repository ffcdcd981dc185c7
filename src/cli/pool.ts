import { availableParallelism } from "node:os";
import { MessageChannel } from "node:worker_threads";
import { from, lastValueFrom, mergeMap } from "rxjs";
import { sum } from "../../hw/contract/counts.js";
import { InputError, PolicyError } from "../errors.js";
import type { Job } from "../experiments/job.js";
import type { Outcome } from "../experiments/outcome.js";
import type { Progress } from "../loop/machine-plant.js";
import type { Reply, Task } from "./worker.js";

/**
 * Runs jobs on all the computer's cores. A failure or the signal asks the others to stop, and they
 * are waited for: a thread that was ended by force would leave its child processes behind.
 */
export async function runOnPool(
  jobs: readonly Job[],
  interrupt: AbortSignal,
  onProgress: (progress: Progress) => void,
): Promise<Outcome[]> {
  const { Piscina } = await import("piscina");
  const threads = Math.min(jobs.length, availableParallelism());
  const pool = new Piscina<Task, Reply>({
    filename: new URL("worker.js", import.meta.url).href,
    minThreads: threads,
    maxThreads: threads,
    // A thread that sleeps in Atomics.wait cannot reap its child or pass on console output.
    atomics: "disabled",
  });
  const failure = new AbortController();
  const progress = jobs.map((): Progress => ({ fraction: 0, instructions: 0 }));
  const outcomes: Outcome[] = [];

  const runOne = async (job: Job, index: number): Promise<void> => {
    const signal = AbortSignal.any([interrupt, failure.signal]);
    if (signal.aborted) return;
    const { port1: ours, port2: port } = new MessageChannel();
    signal.addEventListener("abort", () => ours.postMessage("stop"));
    ours.on("message", (latest: Progress) => {
      progress[index] = latest;
      onProgress(overall(jobs, progress));
    });
    try {
      outcomes[index] = outcomeIn(await pool.run({ job, port }, { transferList: [port] }));
      progress[index] = { ...progress[index], fraction: 1 };
    } catch (error) {
      failure.abort(error);
    } finally {
      ours.close();
    }
  };
  await lastValueFrom(from(jobs).pipe(mergeMap(runOne, threads)));
  await pool.destroy();
  interrupt.throwIfAborted();
  failure.signal.throwIfAborted();
  return outcomes;
}

function outcomeIn(reply: Reply): Outcome {
  if ("outcome" in reply) return reply.outcome;
  throw new (reply.name === "InputError" ? InputError : PolicyError)(reply.message);
}

/** A job is taken to cost as much as it has cores. */
function overall(jobs: readonly Job[], progress: readonly Progress[]): Progress {
  const weights = jobs.map(({ inputs }) => inputs.length);
  return {
    fraction: sum(progress.map(({ fraction }, i) => fraction * weights[i])) / sum(weights),
    instructions: sum(progress.map(({ instructions }) => instructions)),
  };
}
