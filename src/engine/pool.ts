import { withProgressBar } from "../output/terminal/progress-bar.js";
import { segmentKeys } from "../runs/segments/keys.js";
import type { Executor } from "../studies/compare/compare.js";
import type { ProfileExecutor } from "../studies/profiles/plan.js";
import { Tally } from "./tally.js";
import type { Tasks } from "./worker.js";
import { withWorkers } from "./workers.js";

interface Options {
  /** The number of jobs, for work that does not hand them all over at once. */
  readonly planned?: number;
  /** By default, the computer's cores. */
  readonly threads?: number;
}

/** Does work that runs jobs on several threads, under a progress bar. */
export function onPool<Value>(
  interrupt: AbortSignal,
  work: (execute: Executor, profile: ProfileExecutor) => Promise<Value>,
  { planned = 0, threads }: Options = {},
): Promise<Value> {
  return withProgressBar((show) => {
    const tally = new Tally(planned, show);
    return withWorkers(
      interrupt,
      (delegate) => {
        const tallied =
          <Name extends "simulate" | "profile">(
            name: Name,
            segmentsOf?: (job: Tasks[Name]["input"]) => string[],
          ) =>
          (job: Tasks[Name]["input"]): Promise<Tasks[Name]["output"]> => {
            tally.add(job);
            const output = delegate(
              name,
              job,
              (latest) => tally.update(job, latest),
              segmentsOf?.(job),
            );
            return output.finally(() => tally.finish(job));
          };
        return work(tallied("simulate", segmentKeys), tallied("profile"));
      },
      { threads },
    );
  });
}
