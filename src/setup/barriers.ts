import type { Policy } from "../../controllers/definition/policy.js";
import { InputError } from "../base/errors.js";
import type { Setting } from "../base/settings/settings.js";
import { parsePhases, passOf } from "../inputs/workloads/phases.js";
import type { ControlPlan } from "./control.js";
import { readParameters } from "./control.js";
import type { Input } from "./inputs.js";
import { type Job, ONE_EPOCH } from "./job.js";
import { needsOf } from "./policies/check.js";

/** The barriers that the workloads bring. A user's setting overrides them. */
export function barriersOf(inputs: readonly Input[]): Setting[] {
  const value = inputs.map((input) => {
    if (!("workload" in input)) return 0;
    const phases = parsePhases(input.workload);
    if (input.thread !== undefined) return passOf(phases[0], input.thread);
    const own = phases.find(({ workload }) => workload.workOf);
    return own?.workload.workOf?.(own.parameters, input.core) ?? 0;
  });
  return value.some((work) => work > 0) ? [{ path: "barriers", value, origin: "a workload" }] : [];
}

/** For a policy that cannot run without barriers, where there is no program to bring them. */
export function standInBarriers(policy: Policy, work: number): Setting[] {
  const { monitors = [] } = needsOf(policy, readParameters(policy, [])).hardware;
  return monitors.includes("barriers")
    ? [{ path: "barriers", value: work, origin: policy.id }]
    : [];
}

/** Every policy then runs the same whole iterations: as many as the longest thread's length holds. */
export function inWholeIterations(job: Job): Job {
  const { barriers } = job.machine;
  if (!barriers) return job;
  const longest = Math.max(...barriers);
  const inputs = job.inputs.map((input, core) => {
    if (input.instructions === undefined || barriers[core] === 0) return input;
    const iterations = Math.max(1, Math.round(input.instructions / longest));
    return { ...input, instructions: iterations * barriers[core] };
  });
  return { ...job, inputs };
}

export function refuseLackOfBarriers({ machine, clock, monitors }: ControlPlan): void {
  if (machine.barriers || (clock.unit !== "barriers" && !monitors.includes("barriers"))) return;
  const what = clock.unit === "barriers" ? "an epoch is counted in" : "a monitor counts";
  throw new InputError(
    `${what} barriers, but there are none. Give --workload unbalanced, or --set barriers=INSTRUCTIONS`,
  );
}

/** A thread that runs alone waits for nobody. */
export function withoutBarriers(job: Job): Job {
  const { barriers, ...machine } = job.machine;
  const clock = job.clock.unit === "barriers" ? ONE_EPOCH : job.clock;
  return { ...job, machine, clock, monitors: job.monitors.filter((id) => id !== "barriers") };
}
