import type * as z from "zod";
import type { Promises } from "../../../controllers/definition/promises.js";
import type { Clock } from "../../../hw/contract/clock.js";
import type { Hardware } from "../../../hw/contract/hardware.js";
import type { Part } from "../../../hw/contract/parts.js";
import { usersOfPcs } from "../../../hw/feasibility/rules.js";
import type { AnyPart } from "../../../hw/parts/installed.js";
import { blamePolicy } from "../../base/errors.js";
import { expectation, fieldsOf, formatDefault } from "../../base/settings/fields.js";
import { buildStatechart } from "../../loop/statechart/structure.js";
import { standInBarriers } from "../../setup/barriers.js";
import type { ControlPlan } from "../../setup/control.js";
import { parametersOf, setupOf } from "../../setup/control.js";
import { settingsSchemaOf } from "../../setup/parts.js";
import { planControl } from "../../setup/plan-control.js";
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

interface ExplainedPart extends Part {
  readonly settings: readonly ExplainedParameter[];
}

/** All that `explain` and the policy reference say, derived from the policy's value. */
export interface Explanation {
  readonly id: string;
  readonly summary: string;
  readonly credit?: string;
  readonly notes: readonly string[];
  readonly parameters: readonly ExplainedParameter[];
  readonly hardware: Hardware;
  /** The monitors, replacement policy and prefetchers that the policy brings itself. */
  readonly parts?: readonly ExplainedPart[];
  /** Whether it refuses a trace without program counters. */
  readonly needsPcs: boolean;
  readonly clock: Clock;
  readonly promises: Promises;
  /** In Mermaid. Absent for a policy that takes no decisions. */
  readonly statechart?: string;
}

/** A statechart can depend on its machine and parameters, which the request supplies. */
export async function explain(name: string, request: Request): Promise<Explanation> {
  const plan = await onFewCores(name, request);
  const policy = await loadPolicy(plan.policy);
  const { id, summary, credit, notes = [] } = policy;
  const setup = setupOf(plan, policy);
  const { hardware, parts, clock } = needsOf(policy, setup.parameters);
  const statechart = blamePolicy(id, () => buildStatechart(policy, setup));
  const parameters = explained(parametersOf(policy));
  const promises = promisesOf(policy, setup);
  return {
    id,
    summary,
    credit,
    notes,
    parameters,
    hardware,
    ...(parts.length > 0 && { parts: parts.map(explainedPart) }),
    needsPcs: usersOfPcs(setup.machine).length > 0,
    clock,
    promises,
    statechart: statechart && toMermaid(statechart),
  };
}

function explained(schema: z.ZodObject, prefix = ""): ExplainedParameter[] {
  return fieldsOf(schema).map((field) => ({
    name: prefix + field.path,
    default: formatDefault(field),
    values: expectation(field.schema),
    description: field.schema.description,
  }));
}

function explainedPart(part: AnyPart): ExplainedPart {
  const { kind, id, summary } = part;
  return { kind, id, summary, settings: explained(settingsSchemaOf(part), `${id}.`) };
}

/** Two cores are the fewest that have something to share. Some policies want another count. */
async function onFewCores(name: string, request: Request): Promise<ControlPlan> {
  const barriers = standInBarriers(await loadPolicy(parseName(name).source), 1_000_000);
  const settings = [...barriers, ...request.settings];
  const on = async (cores: number): Promise<ControlPlan> =>
    (await planControl({ ...request, settings }, [name], { cores })).plans[0];
  return on(2).catch((first: unknown) => on(1).catch(() => Promise.reject(first)));
}
