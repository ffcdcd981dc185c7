import { BASELINE, jobsAlone } from "../experiments/compare.js";
import { type Job, ONE_EPOCH } from "../experiments/job.js";
import { plan } from "../experiments/plan.js";
import type { Request } from "../experiments/request.js";

/** Each program of the mix by itself, in one epoch whose sample is kept. */
export async function programsAlone(request: Request): Promise<Job[]> {
  const [mix] = await plan(request, [BASELINE]);
  return jobsAlone({ ...mix, clock: ONE_EPOCH, keptSamples: 1 });
}

/** A program that runs alone, held to some of the LLC's ways. */
export function withWays(job: Job, ways: number): Job {
  const parameters = [{ path: "policy.ways", value: [ways], origin: "the model" }];
  return {
    ...job,
    policy: "static",
    parameters,
    machine: { ...job.machine, enforcement: "way-mask" },
  };
}
