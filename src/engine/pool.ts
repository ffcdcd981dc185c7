import { FileWatch } from "../base/files/file-watch.js";
import { withProgressBar } from "../output/terminal/progress-bar.js";
import type { Executor } from "../runs/executor.js";
import type { Ports } from "../runs/segments/ports.js";
import { TemporaryFiles } from "../runs/store/files.js";
import { TraceStore } from "../runs/store/store.js";
import { tracePathsOf } from "../setup/open-inputs.js";
import { withHindsight } from "../studies/hindsight/hindsight.js";
import type { ProfileExecutor } from "../studies/profiles/plan.js";
import { Tally } from "./tally.js";
import type { Tasks } from "./worker.js";
import { THREADS, withWorkers } from "./workers.js";

interface Options {
  /** The number of jobs, for work that does not hand them all over at once. */
  readonly planned?: number;
  /** By default, the computer's cores. */
  readonly threads?: number;
  /** Whether it draws no progress bar. */
  readonly isQuiet?: boolean;
}

/** Does work that runs jobs on several threads, under a progress bar. */
export function onPool<Value>(
  interrupt: AbortSignal,
  work: (execute: Executor, profile: ProfileExecutor) => Promise<Value>,
  { planned = 0, threads = THREADS, isQuiet }: Options = {},
): Promise<Value> {
  const withProgress: typeof withProgressBar = isQuiet ? (own) => own(() => {}) : withProgressBar;
  return withProgress((show) => {
    const tally = new Tally(planned, show);
    const store = TraceStore.on(new TemporaryFiles(), threads);
    // One watch for all jobs, since they must all read the same traces.
    const watch = new FileWatch();
    return withWorkers(
      interrupt,
      (delegate) => {
        const tallied =
          <Name extends "simulate" | "profile">(
            name: Name,
            serve?: (job: Tasks[Name]["input"]) => Ports,
          ) =>
          (job: Tasks[Name]["input"]): Promise<Tasks[Name]["output"]> => {
            tally.add(job);
            const output = watch.during(tracePathsOf(job), () =>
              delegate(
                name,
                job,
                (latest) => tally.update(job, latest),
                serve && (() => serve(job)),
              ),
            );
            return output.finally(() => tally.finish(job));
          };
        return work(
          withHindsight(tallied("simulate", (job) => store.serve(job))),
          tallied("profile"),
        );
      },
      { threads },
    ).finally(() => store.close());
  });
}
