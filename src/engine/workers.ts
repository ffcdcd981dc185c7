import { setMaxListeners } from "node:events";
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { pathToFileURL } from "node:url";
import { MessageChannel } from "node:worker_threads";
import * as z from "zod";
import { InputError, PolicyError } from "../base/errors.js";
import { YOUNG_GENERATION } from "../base/limits.js";
import { Semaphore } from "../base/semaphore.js";
import { flatten, readSettings } from "../base/settings/settings.js";
import { ProgramsOfWorkers } from "../loop/programs/children.js";
import type { Ports } from "../runs/segments/ports.js";
import { memoryLimit, refuseIfTooLarge } from "../setup/memory-need.js";
import { TaskGuard } from "./task-guard.js";
import type { Call, Reply, Tasks } from "./worker.js";

export const THREADS = availableParallelism();

export const jobsSchema = z.object({ jobs: z.int().min(1).max(1024).optional() });

/** For a caller of the library. */
export function threadsFor(jobs: unknown, origin: string): number {
  return (
    readSettings(
      jobsSchema,
      flatten({ jobs }, () => origin),
    ).jobs ?? THREADS
  );
}

/** Has a thread do one of the tasks of `worker.ts`, as soon as one is free. */
export type Delegate = <Name extends keyof Tasks>(
  name: Name,
  input: Tasks[Name]["input"],
  onProgress: (progress: Tasks[Name]["progress"]) => void,
  /** Called when the task starts, for a simulation whose segments a store has. */
  serve?: () => Ports,
) => Promise<Tasks[Name]["output"]>;

interface PoolOptions {
  readonly threads?: number;
  /** Whether a task's failure leaves the others running. */
  readonly failsAlone?: boolean;
}

/**
 * Does work that hands tasks to all the computer's cores. A failure or the signal asks the other
 * tasks to stop, and they are waited for, since a thread that is ended by force leaves its child
 * processes behind. Jobs wait for memory as they do for a thread.
 */
export async function withWorkers<Value>(
  interrupt: AbortSignal,
  work: (delegate: Delegate, stop: AbortSignal) => Promise<Value>,
  { threads = THREADS, failsAlone = false }: PoolOptions = {},
): Promise<Value> {
  const limit = memoryLimit();
  const piscina = await import("piscina");
  const pool = new piscina.Piscina({
    filename: pathToFileURL(createRequire(import.meta.url).resolve("#worker")).href,
    // The flags of this process may be for its main script alone.
    execArgv: [],
    minThreads: 0,
    maxThreads: threads,
    // A thread that has warmed up is kept for the next task.
    idleTimeout: 600_000,
    resourceLimits: YOUNG_GENERATION,
    // A thread that sleeps in Atomics.wait cannot reap its child or pass on console output.
    atomics: "disabled",
  });
  // A thread that dies between two tasks is replaced, and has failed none.
  if (failsAlone) pool.on("error", () => {});
  const programs = new ProgramsOfWorkers();
  const failure = new AbortController();
  const stop = AbortSignal.any([interrupt, failure.signal]);
  setMaxListeners(0, stop);
  // Tasks wait here and not in the pool, so that only those under way hold ports and stored traces.
  const turns = new Semaphore(threads);
  const memory = new Semaphore(Math.ceil(limit));
  const pending = new Set<Promise<unknown>>();
  const fail = (error: unknown): never => {
    if (!failsAlone) failure.abort(error);
    throw error;
  };

  const delegate: Delegate = (name, input, onProgress, serve) => {
    const task = async (): Promise<Tasks[typeof name]["output"]> => {
      stop.throwIfAborted();
      const { port1: ours, port2: port } = new MessageChannel();
      ours.on("message", onProgress);
      const guard = new TaskGuard(input, stop, () => ours.postMessage("stop"));
      try {
        const beacon = guard.beacon.memory;
        const call: Call<typeof name> = { name, input, port, stored: serve?.() ?? [], beacon };
        const transferList = [port, ...call.stored.flatMap((each) => each ?? [])];
        const reply: Reply<typeof name> = await pool
          .run(call, { transferList, signal: guard.kill })
          .catch((error: unknown) => Promise.reject(guard.causeOf(error)));
        if ("output" in reply) return reply.output;
        throw new (reply.name === "InputError" ? InputError : PolicyError)(reply.message);
      } finally {
        guard.close();
        ours.removeAllListeners("message").close();
      }
    };
    const admitted = async (): ReturnType<typeof task> => {
      const bytes = "inputs" in input ? Math.floor(refuseIfTooLarge(input)) : 0;
      // A failure must stop the others before its turn passes to the next task.
      return turns.run(() => memory.run(() => task().catch(fail), bytes));
    };
    const output = admitted().catch(fail);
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
    await programs.end();
    await pool.destroy();
  }
}
