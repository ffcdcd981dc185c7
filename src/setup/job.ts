import * as z from "zod";
import type { Policy, Setup } from "../../controllers/definition/policy.js";
import type { Clock } from "../../hw/contract/clock.js";
import type { MachineDescription } from "../../hw/contract/description.js";
import type { MonitorId } from "../../hw/contract/ids.js";
import { blamePolicy, InputError } from "../base/errors.js";
import { POLICY_PREFIX } from "../base/settings/prefixes.js";
import { readSettings, type Setting } from "../base/settings/settings.js";
import type { PlantSettings } from "../loop/plant-settings.js";
import type { Input } from "./inputs.js";
import type { PolicySource } from "./policies/load.js";

/** One simulation, fully decided. With its policy named rather than given, a worker can take it. */
export interface Job {
  readonly policy: PolicySource;
  /** Still as the user gave them, since a schema may turn them into more than plain data. */
  readonly parameters: readonly Setting[];
  readonly machine: MachineDescription;
  readonly inputs: readonly Input[];
  readonly clock: Clock;
  readonly warmup: number;
  readonly monitors: readonly MonitorId[];
  readonly seed: number;
  /** Ends the run after so many measured epochs, if it lasts that long. */
  readonly epochs?: number;
  /** Absent when nothing under `plant` is set. */
  readonly plant?: PlantSettings;
  /** What its machine file asks for and the machine lacks. */
  readonly notes?: readonly string[];
  /** Whether a NaN in the controller ends the run, as an illegal command does. */
  readonly refusesNaN?: boolean;
  /** Where a worker writes its interval log. */
  readonly log?: string;
  /** How many of the first measured samples its outcome has. By default none. */
  readonly keptSamples?: number;
}

/** Longer than any run, so that one sample has a whole run's counts. */
export const ONE_EPOCH: Clock = { length: 1e14, unit: "cycles" };

const NO_PARAMETERS = z.object({});

export function parametersOf(policy: Policy): z.ZodObject {
  return policy.parameters ?? NO_PARAMETERS;
}

export function readParameters(policy: Policy, given: readonly Setting[]): Record<string, unknown> {
  return readSettings(parametersOf(policy), given, POLICY_PREFIX);
}

/** What the job's policy is told, once it has agreed to run. */
export function setupOf(job: Job, policy: Policy): Setup {
  const { machine, clock, seed } = job;
  const parameters = readParameters(policy, job.parameters);
  const setup = { machine, parameters, clock, seed };
  const refusal = blamePolicy(policy.id, () => policy.refuse?.(setup));
  if (refusal) throw new InputError(`policy ${policy.id} cannot run: ${refusal}`);
  return setup;
}
