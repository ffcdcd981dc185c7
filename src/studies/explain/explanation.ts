import type { Promises } from "../../../controllers/definition/promises.js";
import type { Clock } from "../../../hw/contract/clock.js";
import type { Hardware } from "../../../hw/contract/hardware.js";
import { usersOfPcs } from "../../../hw/feasibility/rules.js";
import { blamePolicy } from "../../base/errors.js";
import { expectation, fieldsOf, formatDefault } from "../../base/settings/fields.js";
import { buildStatechart } from "../../loop/statechart.js";
import { standInBarriers } from "../../setup/barriers.js";
import { type Job, parametersOf, setupOf } from "../../setup/job.js";
import { plan } from "../../setup/plan.js";
import { needsOf, promisesOf } from "../../setup/policies/check.js";
import { loadPolicy } from "../../setup/policies/load.js";
import { parseName } from "../../setup/policies/names.js";
import type { Request } from "../../setup/request.js";
import { toMermaid } from "./mermaid.js";

export interface ExplainedParameter {
  readonly name: string;
  /** As `--set` would take it. Absent when there is none. */
  readonly default?: string;
  readonly values: string;
  readonly description?: string;
}

/** All that `explain` and the policy reference say, derived from the policy's value. */
export interface Explanation {
  readonly id: string;
  readonly summary: string;
  readonly credit?: string;
  readonly notes: readonly string[];
  readonly parameters: readonly ExplainedParameter[];
  readonly hardware: Hardware;
  /** Whether it refuses a trace without program counters. */
  readonly needsPcs: boolean;
  readonly clock: Clock;
  readonly promises: Promises;
  /** In Mermaid. Absent for a policy that takes no decisions. */
  readonly statechart?: string;
}

/** A statechart can depend on its machine and parameters, which the request supplies. */
export async function explain(name: string, request: Request): Promise<Explanation> {
  const job = await smallJob(name, request);
  const policy = await loadPolicy(job.policy);
  const { id, summary, credit, notes = [] } = policy;
  const setup = setupOf(job, policy);
  const { hardware, clock } = needsOf(policy, setup.parameters);
  const statechart = blamePolicy(id, () => buildStatechart(policy, setup));
  const parameters = fieldsOf(parametersOf(policy)).map((field) => ({
    name: field.path,
    default: formatDefault(field),
    values: expectation(field.schema),
    description: field.schema.description,
  }));
  const promises = promisesOf(policy, setup);
  return {
    id,
    summary,
    credit,
    notes,
    parameters,
    hardware,
    needsPcs: usersOfPcs(setup.machine).length > 0,
    clock,
    promises,
    statechart: statechart && toMermaid(statechart),
  };
}

/** Two cores are the fewest that have something to share. Some policies want another count. */
async function smallJob(name: string, request: Request): Promise<Job> {
  const barriers = standInBarriers(await loadPolicy(parseName(name).source), 1_000_000);
  const settings = [...barriers, ...request.settings];
  const on = async (length: number): Promise<Job> => {
    const cores = Array.from({ length }, () => ({ workload: "loop" }));
    return (await plan({ ...request, settings, cores }, [name]))[0];
  };
  return on(2).catch((first: unknown) => on(1).catch(() => Promise.reject(first)));
}
