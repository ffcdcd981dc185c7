import type { Policy } from "../../controllers/policy.js";
import { LIMITS } from "../../hw/contract/feasibility.js";
import { STANDARD_MONITORS } from "../../hw/monitors/catalogue.js";
import { InputError } from "../errors.js";
import { needsOf } from "../policies/check.js";
import { loadPolicy, type PolicySource } from "../policies/load.js";
import { POLICY_PREFIX, parseName } from "../policies/names.js";
import { fieldsOf } from "../settings/fields.js";
import { describeMachine } from "../settings/machine.js";
import { loadMachine } from "../settings/machine-file.js";
import { readSettings, type Setting, unknownSetting } from "../settings/settings.js";
import { STANDARD_INPUT } from "../traces/containers/input-file.js";
import { describeInput } from "./inputs.js";
import { type Job, parametersOf, readParameters, setupOf } from "./job.js";
import { optionsSchema } from "./options.js";
import type { CoreInput, Request } from "./request.js";

/** What runs when no core is named: a friendly program, a cliff, one that gains little, and a stream. */
const DEFAULT_MIX: readonly CoreInput[] = ["zipf", "stencil", "sort", "stream"].map((workload) => ({
  workload,
}));

/** Checks all of a request that can be checked without running, and gives a job per policy. */
export async function plan(request: Request, names: readonly PolicySource[]): Promise<Job[]> {
  const options = readSettings(optionsSchema, request.options);
  const cores = checkCores(request.cores ?? DEFAULT_MIX);
  const inputs = cores.map((core, index) => describeInput(core, index, options));
  const policies = await loadAll(names);
  const { machine = "default" } = request;
  const base = typeof machine === "string" ? await loadMachine(machine, cores.length) : machine;
  const settings = [...base, ...request.settings];
  const parameters = settings.filter(isParameter);
  if (parameters.length > 0) {
    checkParameters(parameters, [...policies, ...(await loadAll(request.overridden ?? []))]);
  }
  const hardwareSettings = settings.filter((setting) => !isParameter(setting));

  return policies.map((policy, index) => {
    const own = parameters.length > 0 ? parameterPaths(policy) : [];
    const { source, parameters: inName } = parseName(names[index]);
    const given = [...parameters.filter(({ path }) => own.includes(path)), ...inName];
    const { hardware, clock } = needsOf(policy, readParameters(policy, given));
    const asked = [...(hardware.monitors ?? []), ...options.monitor];
    const job: Job = {
      policy: source,
      parameters: given,
      machine: describeMachine(hardwareSettings, inputs.length, hardware),
      inputs,
      clock: options.epoch ?? clock,
      warmup: options.warmup,
      monitors: [...new Set([...STANDARD_MONITORS, ...asked])],
      seed: options.seed,
    };
    setupOf(job, policy);
    return job;
  });
}

function checkCores(cores: readonly CoreInput[]): readonly CoreInput[] {
  if (cores.length === 0) throw new InputError("a run needs at least one core");
  if (cores.length > LIMITS.cores) {
    throw new InputError(`there are ${cores.length} cores, but the limit is ${LIMITS.cores}`);
  }
  if (cores.filter((core) => "trace" in core && core.trace === STANDARD_INPUT).length > 1) {
    throw new InputError("standard input can feed only one core. Save the trace to a file");
  }
  return cores;
}

/** One after another, so that the same fault is reported each time. */
async function loadAll(names: readonly PolicySource[]): Promise<Policy[]> {
  const policies: Policy[] = [];
  for (const name of names) policies.push(await loadPolicy(parseName(name).source));
  return policies;
}

function isParameter({ path }: Setting): boolean {
  return path.startsWith(POLICY_PREFIX);
}

function parameterPaths(policy: Policy): string[] {
  return fieldsOf(parametersOf(policy)).map(({ path }) => POLICY_PREFIX + path);
}

/** A parameter goes to each policy that has it, and is a mistake only if none does. */
function checkParameters(parameters: readonly Setting[], policies: readonly Policy[]): void {
  const known = [...new Set(policies.flatMap(parameterPaths))];
  const stray = parameters.find(({ path }) => !known.includes(path));
  if (!stray) return;
  if (known.length > 0) throw unknownSetting(stray, known);
  const ids = [...new Set(policies.map(({ id }) => id))].join(", ");
  throw new InputError(`${stray.origin}: ${stray.path} is set, but ${ids} has no parameters`);
}
