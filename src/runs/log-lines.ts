import type { Policy, Setup } from "../../controllers/definition/policy.js";
import { mhzOf } from "../../hw/contract/core-knobs.js";
import { subtractCounts } from "../../hw/contract/counts.js";
import type { ProgramCounts } from "../../hw/contract/observation.js";
import type { CoreReadings } from "../../hw/contract/readings.js";
import type { CoreCounts, Sample } from "../../hw/contract/sample.js";
import type { CurvePhase } from "../inputs/curves/phase.js";
import { LOG_VERSION } from "../inputs/logs/parsing/schema.js";
import type { Portrait } from "../loop/accounts/data.js";
import type { Decision } from "../loop/controller.js";
import type { Epoch } from "../loop/loop.js";
import { setupOf } from "../setup/control.js";
import type { Input, InputStep } from "../setup/inputs.js";
import type { Job } from "../setup/job.js";
import type { OpenInput } from "../setup/open-inputs.js";
import { isPolicyFile } from "../setup/policies/load.js";
import { type CoreResult, coreResult, memoryOf, secondsOf } from "./result.js";

/** The first line of an interval log: all that a replay needs. */
export interface LogHeader extends Setup, Pick<Job, "warmup" | "monitors" | "plant"> {
  readonly format: "waykeeper-log";
  readonly version: typeof LOG_VERSION;
  readonly policy: string;
  readonly policyFile?: string;
  /** The parameters that the user gave, before the policy's schema made anything of them. */
  readonly settings?: Readonly<Record<string, unknown>>;
  readonly inputs: readonly LoggedInput[];
  /** What the controller did before the first epoch. */
  readonly initial: Decision;
  /** Only of a user's policy. */
  readonly portrait?: Portrait;
}

interface LoggedInput {
  readonly name: string;
  readonly workload?: string;
  readonly format?: string;
  readonly curves?: readonly CurvePhase[];
  readonly instructions?: number;
  readonly sequence?: readonly (LoggedInput | { readonly idle: number })[];
}

interface LoggedCore extends Omit<CoreResult, "programs">, CoreReadings {
  readonly programs?: readonly ProgramCounts[];
  /** What the core did before or after its measurement. The controller saw both parts. */
  readonly overrun?: CoreCounts;
}

export interface EpochLine extends Sample, Decision {
  readonly warmup: boolean;
  readonly cores: readonly LoggedCore[];
  readonly memory: ReturnType<typeof memoryOf>;
  /** The energy of the cores' overruns, which `energy` leaves out. */
  readonly overrun?: { readonly joules: number };
  /** The whole sample as the controller got it, where noise or a fault changed it. */
  readonly seen?: Sample;
}

export function logHeader(
  job: Job,
  policy: Policy,
  inputs: readonly OpenInput[],
  initial: Decision,
): LogHeader {
  return {
    format: "waykeeper-log",
    version: LOG_VERSION,
    policy: policy.id,
    policyFile: isPolicyFile(job.policy) ? job.policy : undefined,
    ...setupOf(job, policy),
    settings:
      job.parameters.length > 0
        ? Object.fromEntries(job.parameters.map(({ path, value }) => [path, value]))
        : undefined,
    warmup: job.warmup,
    monitors: job.monitors,
    plant: job.plant,
    inputs: job.inputs.map((input) => loggedInput(input, inputs)),
    initial,
  };
}

function loggedInput(input: Input, opened: readonly OpenInput[]): LoggedInput {
  const loggedStep = (step: InputStep): LoggedInput | { idle: number } =>
    "idleCycles" in step ? { idle: step.idleCycles } : loggedInput(step, opened);
  return {
    name: input.name,
    workload: "workload" in input ? input.workload : undefined,
    curves: input.curves,
    format: opened.find((open) => open.input === input)?.trace?.format,
    instructions: input.instructions,
    sequence: "sequence" in input ? input.sequence.map(loggedStep) : undefined,
  };
}

export function epochLine(epoch: Epoch, { inputs, machine }: LogHeader): EpochLine {
  const { sample, seen, measured, energy, restarts, state, commands, values, account } = epoch;
  const cores = sample.cores.map((core, i): LoggedCore => {
    const seconds = secondsOf(measured[i], mhzOf(core, sample, machine));
    const counted = coreResult(inputs[i].name, measured[i], seconds, core, restarts[i]);
    const overrun = subtractCounts(core, measured[i]);
    // The first spread fixes the order of the keys, the second adds the monitors' readings.
    return {
      ...counted,
      ...core,
      ...counted,
      overrun: isZero(overrun) ? undefined : overrun,
      programs: epoch.programs?.[i],
    };
  });
  const joules = sample.energy.joules - energy.joules;
  const totals = {
    memory: memoryOf(measured),
    energy,
    overrun: joules > 0 ? { joules } : undefined,
  };
  return { ...sample, cores, ...totals, seen, state, commands, values, account };
}

function isZero(counts: object): boolean {
  return Object.values(counts).every((part) => (typeof part === "object" ? isZero(part) : !part));
}
