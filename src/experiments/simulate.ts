import { setMaxListeners } from "node:events";
import { fromEvent, lastValueFrom, NEVER, takeUntil, tap } from "rxjs";
import { logHeader } from "../logs/lines.js";
import { LogWriter } from "../logs/writer.js";
import { Controller } from "../loop/controller.js";
import { closeLoop, type Epoch } from "../loop/loop.js";
import { MachinePlant, type Progress } from "../loop/machine-plant.js";
import { loadPolicy } from "../policies/load.js";
import { type OpenInput, openInput } from "./inputs.js";
import { type Job, setupOf } from "./job.js";
import { notesOn } from "./notes.js";
import type { Result } from "./result.js";
import { Totals } from "./totals.js";

export interface Hooks {
  /** Where to write the interval log. */
  readonly log?: string;
  /** Stops the run, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  readonly onEpoch?: (epoch: Epoch) => void;
  readonly onProgress?: (progress: Progress) => void;
}

/** References that all cores together keep in memory for restarts: at most 23 MB. */
const KEPT_REFERENCES = 2 ** 20;

/** Runs one job in closed loop on the simulated machine. */
export async function simulate(job: Job, hooks: Hooks = {}): Promise<Result> {
  const { signal, onEpoch, onProgress } = hooks;
  const policy = await loadPolicy(job.policy);
  const setup = setupOf(job, policy);
  const inputs: OpenInput[] = [];
  let log: LogWriter | undefined;
  try {
    if (signal) setMaxListeners(0, signal);
    for (const input of job.inputs) {
      signal?.throwIfAborted();
      const keep = KEPT_REFERENCES / Math.max(4, job.inputs.length);
      inputs.push(await openInput(input, job, { keep, signal }));
    }
    signal?.throwIfAborted();
    const plant = new MachinePlant({
      ...job,
      description: job.machine,
      programs: inputs.map(({ program }) => program),
      instructions: job.inputs.map(({ instructions }) => instructions),
      onProgress,
    });
    const controller = new Controller(policy, setup);
    // Only now, so that a fault found so far leaves an earlier log as it was.
    if (hooks.log !== undefined) {
      log = new LogWriter(hooks.log, logHeader(job, policy, setup, inputs, controller.initial));
    }

    const totals = new Totals(job.machine);
    await lastValueFrom(
      closeLoop(plant, controller).pipe(
        tap((epoch) => {
          totals.add(epoch);
          log?.addEpoch(epoch);
          onEpoch?.(epoch);
        }),
        takeUntil(signal ? fromEvent(signal, "abort") : NEVER),
      ),
    );
    signal?.throwIfAborted();
    const names = job.inputs.map(({ name }) => name);
    const figures = totals.result(policy.id, names);
    const result = { ...figures, notes: notesOn(figures, job, policy, inputs) };
    log?.addResult(result);
    return result;
  } catch (error) {
    // Whatever broke as the files closed, the cause is the interruption.
    throw signal?.aborted ? signal.reason : error;
  } finally {
    for (const { program } of inputs) program.close?.();
    log?.close();
  }
}
