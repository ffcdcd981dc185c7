import type { Policy } from "../../controllers/definition/policy.js";
import { LIMITS } from "../../hw/feasibility/machine.js";
import { STANDARD_MONITORS } from "../../hw/monitors/catalogue.js";
import { adaptiveRuleOf } from "../../hw/replacement/llc-rules.js";
import { InputError } from "../base/errors.js";
import { fieldsOf } from "../base/settings/fields.js";
import { ofHardware, PLANT_PREFIX, POLICY_PREFIX, under } from "../base/settings/prefixes.js";
import {
  flatten,
  readSettings,
  respelled,
  type Setting,
  unknownSetting,
} from "../base/settings/settings.js";
import { describeMachine } from "../inputs/machines/machine.js";
import { readMachine } from "../inputs/machines/machine-file.js";
import { readPlantSettings } from "../loop/plant-settings.js";
import { addressSpacesOf } from "./address-spaces.js";
import { barriersOf, inWholeIterations, refuseLackOfBarriers } from "./barriers.js";
import { describeInput, threadsOf } from "./inputs.js";
import { type Job, parametersOf, readParameters, setupOf } from "./job.js";
import { withMeasuredMix } from "./measured-mix.js";
import { refuseMisfit } from "./misfit.js";
import { optionsSchema } from "./options.js";
import { needsOf, promisesOf } from "./policies/check.js";
import { loadPolicy, type PolicySource } from "./policies/load.js";
import { parseName } from "./policies/names.js";
import type { CoreInput, Request } from "./request.js";
import { readTolerances } from "./tolerances.js";

/** What runs when no core is named: a friendly program, a cliff, one that gains little, and a stream. */
const DEFAULT_MIX: readonly CoreInput[] = ["zipf", "stencil", "sort", "stream"].map((workload) => ({
  workload,
}));

/** Curves give mean counts, rounded. Those of a few sampled sets would round to nothing, every time. */
const EVERY_SET = flatten({ umon: { sets: "all", privateOneIn: 1 } }, () => "the curves plant");

/** Checks all of a request that can be checked without running, and gives a job per policy. */
export async function plan(
  asked: Request,
  names: readonly PolicySource[],
  load: typeof loadPolicy = loadPolicy,
): Promise<Job[]> {
  const options = readSettings(optionsSchema, asked.options);
  const request = asked.curves === undefined ? asked : await onMeasuredCurves(asked, asked.curves);
  const cores = checkCores((request.cores ?? DEFAULT_MIX).flatMap(threadsOf));
  const inputs = cores.map((core, index) => describeInput(core, index, options, request.located));
  const policies = await loadAll(names, load);
  const { settings: base, notes } = await readMachine(request, cores.length);
  const settings = [
    ...("curves" in inputs[0] ? EVERY_SET : [...barriersOf(inputs), ...addressSpacesOf(inputs)]),
    ...base,
    ...request.settings,
  ];
  const parameters = under(POLICY_PREFIX, settings);
  if (parameters.length > 0) {
    checkParameters(parameters, [...policies, ...(await loadAll(request.overridden ?? [], load))]);
  }
  const plant = readPlantSettings(under(PLANT_PREFIX, settings), inputs);
  const { property } = readTolerances(settings);

  return policies.map((policy, index) => {
    const { source, parameters: inName } = parseName(names[index]);
    const own = parameters.length + inName.length > 0 ? parameterPaths(policy) : [];
    const given = [
      ...parameters.filter(({ path }) => own.includes(path)),
      ...respelled(own, inName),
    ];
    const { hardware, clock } = needsOf(policy, readParameters(policy, given));
    const monitors = [...(hardware.monitors ?? []), ...options.monitor];
    const machine = describeMachine(ofHardware(settings), inputs.length, hardware);
    if (adaptiveRuleOf(machine)?.duels && !("curves" in inputs[0])) monitors.push("duel");
    const job: Job = {
      policy: source,
      parameters: given,
      machine,
      inputs,
      clock: options.epoch ?? clock,
      warmup: options.warmup,
      monitors: [...new Set([...STANDARD_MONITORS, ...monitors])],
      seed: options.seed,
      epochs: options.epochs,
      plant,
      notes,
      refusesNaN: property === "legal",
    };
    refuseMisfit(job, policy.id, hardware);
    const { service = [] } = promisesOf(policy, setupOf(job, policy));
    refuseLackOfBarriers(job);
    // A promise of speed is judged against a prediction, unless it names the full speed.
    const isPredicted = service.some(({ fullIpc }) => !fullIpc) && !job.monitors.includes("opacu");
    return inWholeIterations(isPredicted ? { ...job, monitors: [...job.monitors, "opacu"] } : job);
  });
}

function checkCores(cores: readonly CoreInput[]): readonly CoreInput[] {
  if (cores.length === 0) throw new InputError("a run needs at least one core");
  if (cores.length > LIMITS.cores) {
    throw new InputError(`there are ${cores.length} cores, but the limit is ${LIMITS.cores}`);
  }
  if (new Set(cores.map((core) => "curves" in core)).size > 1) {
    throw new InputError("curves cannot share a machine with traces or workloads");
  }
  return cores;
}

/** The CSV reader is loaded only for those who need it. */
async function onMeasuredCurves(request: Request, path: string): Promise<Request> {
  const { readCurves } = await import("./curves-file.js");
  return withMeasuredMix(request, await readCurves(path, request));
}

/** One after another, so that the same fault is reported each time. */
async function loadAll(names: readonly PolicySource[], load: typeof loadPolicy): Promise<Policy[]> {
  const policies: Policy[] = [];
  for (const name of names) policies.push(await load(parseName(name).source));
  return policies;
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
