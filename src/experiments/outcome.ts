import type { Job } from "./job.js";
import type { Result } from "./result.js";
import { type Hooks, simulate } from "./simulate.js";
import { type Point, Timeline } from "./timeline.js";

/** A result, with what a summary draws beside it. */
export interface Outcome {
  readonly result: Result;
  readonly timeline: readonly Point[];
}

export async function outcomeOf(job: Job, hooks: Omit<Hooks, "onEpoch">): Promise<Outcome> {
  const timeline = new Timeline(job.machine);
  const result = await simulate(job, { ...hooks, onEpoch: (epoch) => timeline.add(epoch) });
  return { result, timeline: timeline.points };
}
