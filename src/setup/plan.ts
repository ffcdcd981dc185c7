import { InputError } from "../base/errors.js";
import { PLANT_PREFIX, under } from "../base/settings/prefixes.js";
import { readSettings } from "../base/settings/settings.js";
import type { PlantName } from "../loop/plant.js";
import { readPlantSettings } from "../loop/plant-settings.js";
import { addressSpacesOf } from "./address-spaces.js";
import { barriersOf, inWholeIterations } from "./barriers.js";
import type { Input } from "./inputs.js";
import { checkIfFiltered, describeInput, threadsOf } from "./inputs.js";
import type { Job } from "./job.js";
import { withMeasuredMix } from "./measured-mix.js";
import { optionsSchema } from "./options.js";
import { planControl } from "./plan-control.js";
import { loadPolicy, type PolicySource } from "./policies/load.js";
import type { CoreInput, Request } from "./request.js";

/** What runs when no core is named: a friendly program, a cliff, one that gains little, and a stream. */
const DEFAULT_MIX: readonly CoreInput[] = ["zipf", "stencil", "sort", "stream"].map((workload) => ({
  workload,
}));

/** Checks all of a request that can be checked without running, and gives a job per policy. */
export async function plan(
  asked: Request,
  names: readonly PolicySource[],
  load: typeof loadPolicy = loadPolicy,
): Promise<Job[]> {
  const options = readSettings(optionsSchema, asked.options);
  const request = asked.curves === undefined ? asked : await onMeasuredCurves(asked, asked.curves);
  const cores = (request.cores ?? DEFAULT_MIX).flatMap(threadsOf);
  const inputs = cores.map((core, index) => describeInput(core, index, options, request.located));
  const outline = {
    cores: inputs.length,
    on: plantFor(inputs),
    brought: [...barriersOf(inputs), ...addressSpacesOf(inputs)],
  };
  const { plans, settings } = await planControl(request, names, outline, load);
  const plant = readPlantSettings(under(PLANT_PREFIX, settings), outline);
  for (const control of plans) for (const input of inputs) checkIfFiltered(input, control);
  const { warmup, epochs } = options;
  return plans.map((control) => inWholeIterations({ ...control, inputs, warmup, epochs, plant }));
}

function plantFor(inputs: readonly Input[]): PlantName {
  const withCurves = inputs.filter(({ curves }) => curves).length;
  if (withCurves === 0) return "machine";
  if (withCurves === inputs.length) return "curves";
  throw new InputError("curves cannot share a machine with traces or workloads");
}

/** The CSV reader is loaded only for those who need it. */
async function onMeasuredCurves(request: Request, path: string): Promise<Request> {
  const { readCurves } = await import("./curves-file.js");
  return withMeasuredMix(request, await readCurves(path, request));
}
