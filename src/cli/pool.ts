import { setMaxListeners } from "node:events";
import { availableParallelism } from "node:os";
import { MessageChannel } from "node:worker_threads";
import { InputError, PolicyError } from "../errors.js";
import type { Executor } from "../experiments/compare.js";
import type { Job } from "../experiments/job.js";
import type { Outcome } from "../experiments/outcome.js";
import type { Progress } from "../loop/machine-plant.js";
import { Tally } from "./tally.js";
import { withProgressBar } from "./terminal/progress-bar.js";
import type { Reply, Task } from "./worker.js";

export const THREADS = availableParallelism();

/**
 * Does work that runs jobs on all the computer's cores, under a progress bar. A failure or the signal
 * asks the other jobs to stop, and they are waited for: a thread that was ended by force would leave
 * its child processes behind.
 *
 * `planned` is the number of jobs, for work that does not hand them all over at once.
 */
export async function onPool<Value>(
  interrupt: AbortSignal,
  work: (execute: Executor) => Promise<Value>,
  planned = 0,
): Promise<Value> {
  const { Piscina } = await import("piscina");
  const pool = new Piscina<Task, Reply>({
    filename: new URL("worker.js", import.meta.url).href,
    minThreads: 0,
    maxThreads: THREADS,
    // A thread that has warmed up is kept for the next job.
    idleTimeout: 600_000,
    // A thread that sleeps in Atomics.wait cannot reap its child or pass on console output.
    atomics: "disabled",
  });
  const failure = new AbortController();
  const stop = AbortSignal.any([interrupt, failure.signal]);
  setMaxListeners(0, stop);
  const turns = new Turns(THREADS);
  const pending = new Set<Promise<unknown>>();

  return withProgressBar(async (show) => {
    const tally = new Tally(planned, show);
    const runOne = async (job: Job): Promise<Outcome> => {
      stop.throwIfAborted();
      const { port1: ours, port2: port } = new MessageChannel();
      const askToStop = (): void => ours.postMessage("stop");
      stop.addEventListener("abort", askToStop);
      ours.on("message", (latest: Progress) => tally.update(job, latest));
      try {
        return outcomeIn(await pool.run({ job, port }, { transferList: [port] }));
      } catch (error) {
        failure.abort(error);
        throw error;
      } finally {
        stop.removeEventListener("abort", askToStop);
        ours.removeAllListeners("message").close();
        tally.finish(job);
      }
    };
    try {
      return await work((job) => {
        tally.add(job);
        const outcome = turns.take(() => runOne(job));
        const settled: Promise<unknown> = Promise.allSettled([outcome]).then(() =>
          pending.delete(settled),
        );
        pending.add(settled);
        return outcome;
      });
    } catch (error) {
      failure.abort(error);
      throw stop.reason;
    } finally {
      await Promise.all(pending);
      await pool.destroy();
    }
  });
}

function outcomeIn(reply: Reply): Outcome {
  if ("outcome" in reply) return reply.outcome;
  throw new (reply.name === "InputError" ? InputError : PolicyError)(reply.message);
}

/** Lets so many tasks run at once, and the others in the order in which they came. */
class Turns {
  private readonly waiting: (() => void)[] = [];

  constructor(private free: number) {}

  async take<Value>(task: () => Promise<Value>): Promise<Value> {
    if (this.free > 0) this.free--;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      return await task();
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.free++;
    }
  }
}
