import type { Executor } from "../experiments/compare.js";
import { Tally } from "./tally.js";
import { withProgressBar } from "./terminal/progress-bar.js";
import { withWorkers } from "./workers.js";

/**
 * Does work that runs jobs on all the computer's cores, under a progress bar. `planned` is the number
 * of jobs, for work that does not hand them all over at once.
 */
export function onPool<Value>(
  interrupt: AbortSignal,
  work: (execute: Executor) => Promise<Value>,
  planned = 0,
): Promise<Value> {
  return withProgressBar((show) => {
    const tally = new Tally(planned, show);
    return withWorkers(interrupt, (delegate) =>
      work((job) => {
        tally.add(job);
        const outcome = delegate("simulate", job, (latest) => tally.update(job, latest));
        return outcome.finally(() => tally.finish(job));
      }),
    );
  });
}
