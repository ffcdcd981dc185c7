import type { PropertyName } from "../../controllers/promises.js";
import { InputError } from "../errors.js";
import { type Job, setupOf } from "../experiments/job.js";
import type { Request } from "../experiments/request.js";
import { loadPolicy } from "../policies/load.js";
import { POLICY_PREFIX } from "../settings/prefixes.js";
import { Bench } from "./bench.js";
import { boundsOf } from "./bounds.js";
import { violationIn } from "./judge.js";
import { properties } from "./properties/catalogue.js";
import type { Finding } from "./property.js";
import type { Tolerances } from "./tolerances.js";

/** One property on one experiment, as `run` gives it for a counterexample. */
export interface Verdict extends Partial<Finding> {
  readonly name: PropertyName;
  readonly holds: boolean;
}

/** Some properties compare two runs, so the one run of a counterexample would show only half. */
export async function rejudge(
  request: Request,
  job: Job,
  { property: name, ...tolerances }: Tolerances & { readonly property: PropertyName },
  signal?: AbortSignal,
): Promise<Verdict> {
  const policy = await loadPolicy(job.policy);
  const bench = new Bench(policy, tolerances, signal);
  const reason = properties[name].whyNot?.(boundsOf(bench, setupOf(job, policy)));
  if (reason) throw new InputError(`${name} does not apply to ${policy.id}: ${reason}`);
  // The job has just those parameters that are this policy's, where a flag has replaced another.
  const settings = [
    ...request.settings.filter(({ path }) => !path.startsWith(POLICY_PREFIX)),
    ...job.parameters,
  ];
  const violation = await violationIn(bench, name, { ...request, settings });
  return { name, holds: !violation, ...(await violation?.()) };
}
