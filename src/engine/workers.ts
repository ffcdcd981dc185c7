import { setMaxListeners } from "node:events";
import { availableParallelism } from "node:os";
import { MessageChannel } from "node:worker_threads";
import type { Piscina } from "piscina";
import { InputError, PolicyError } from "../base/errors.js";
import type { Call, Reply, Tasks } from "./worker.js";
import { WorkerQueue } from "./worker-queue.js";

export const THREADS = availableParallelism();

/** Has a thread do one of the tasks of `worker.ts`, as soon as one is free. */
export type Delegate = <Name extends keyof Tasks>(
  name: Name,
  input: Tasks[Name]["input"],
  onProgress: (progress: Tasks[Name]["progress"]) => void,
  /** The keys of those that it could run from. */
  segments?: readonly string[],
) => Promise<Tasks[Name]["output"]>;

interface PoolOptions {
  readonly threads?: number;
  /** Whether a task's failure leaves the others running. */
  readonly failsAlone?: boolean;
}

/**
 * Does work that hands tasks to all the computer's cores. A failure or the signal asks the other
 * tasks to stop, and they are waited for: a thread that was ended by force would leave its child
 * processes behind.
 */
export async function withWorkers<Value>(
  interrupt: AbortSignal,
  work: (delegate: Delegate, stop: AbortSignal) => Promise<Value>,
  { threads = THREADS, failsAlone = false }: PoolOptions = {},
): Promise<Value> {
  const piscina = await import("piscina");
  // A pool for each thread, so that a task can go to the thread that has its segments.
  const pools: Piscina[] = [];
  const newPool = (): Piscina => {
    const pool = new piscina.Piscina({
      filename: new URL("worker.js", import.meta.url).href,
      minThreads: 0,
      maxThreads: 1,
      // A thread that has warmed up is kept for the next task.
      idleTimeout: 600_000,
      // A thread that sleeps in Atomics.wait cannot reap its child or pass on console output.
      atomics: "disabled",
    });
    // A thread that dies between two tasks is replaced, and has failed none.
    return failsAlone ? pool.on("error", () => {}) : pool;
  };
  const failure = new AbortController();
  const stop = AbortSignal.any([interrupt, failure.signal]);
  setMaxListeners(0, stop);
  const queue = new WorkerQueue(threads);
  const pending = new Set<Promise<unknown>>();

  const delegate: Delegate = (name, input, onProgress, segments = []) => {
    const output = queue.take(segments, async ({ index }, record) => {
      stop.throwIfAborted();
      pools[index] ??= newPool();
      const { port1: ours, port2: port } = new MessageChannel();
      const askToStop = (): void => ours.postMessage("stop");
      stop.addEventListener("abort", askToStop);
      ours.on("message", onProgress);
      try {
        const call: Call<typeof name> = { name, input, port, record };
        const reply: Reply<typeof name> = await pools[index].run(call, { transferList: [port] });
        if ("output" in reply) return reply.output;
        throw new (reply.name === "InputError" ? InputError : PolicyError)(reply.message);
      } catch (error) {
        if (!failsAlone) failure.abort(error);
        throw error;
      } finally {
        stop.removeEventListener("abort", askToStop);
        ours.removeAllListeners("message").close();
      }
    });
    const settled: Promise<unknown> = Promise.allSettled([output]).then(() =>
      pending.delete(settled),
    );
    pending.add(settled);
    return output;
  };
  try {
    return await work(delegate, stop);
  } catch (error) {
    failure.abort(error);
    throw stop.reason;
  } finally {
    await Promise.all(pending);
    await Promise.all(pools.map(release));
  }
}

/** A file of segments keeps its trace open, and perhaps a process that unpacks it. */
async function release(pool: Piscina): Promise<void> {
  const { port2: port } = new MessageChannel();
  const call: Call<"release"> = { name: "release", input: null, port, record: false };
  // A thread that has died holds nothing.
  if (pool.threads.length > 0) await pool.run(call, { transferList: [port] }).catch(() => {});
  await pool.destroy();
}
