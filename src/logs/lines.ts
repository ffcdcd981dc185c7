import type { Policy, Setup } from "../../controllers/policy.js";
import { subtractCounts } from "../../hw/contract/counts.js";
import type { CoreCounts, MonitorReadings } from "../../hw/contract/sample.js";
import type { OpenInput } from "../experiments/inputs.js";
import type { Job } from "../experiments/job.js";
import { type CoreResult, coreResult, memoryOf } from "../experiments/result.js";
import type { Decision } from "../loop/controller.js";
import type { Epoch } from "../loop/loop.js";
import { isPolicyFile } from "../policies/load.js";

/** The first line of an interval log: all that a replay needs. */
export interface LogHeader extends Setup, Pick<Job, "warmup" | "monitors"> {
  readonly format: "waykeeper-log";
  readonly version: 1;
  readonly policy: string;
  readonly policyFile?: string;
  readonly inputs: readonly LoggedInput[];
  /** What the controller did before the first epoch. */
  readonly initial: Decision;
}

interface LoggedInput {
  readonly name: string;
  readonly workload?: string;
  readonly format?: string;
  readonly instructions?: number;
}

interface LoggedCore extends CoreResult, MonitorReadings {
  /** What the core did after its measurement was over. The controller saw both parts. */
  readonly overrun?: CoreCounts;
}

export interface EpochLine extends Decision {
  readonly epoch: number;
  readonly warmup: boolean;
  readonly seconds: number;
  readonly cores: readonly LoggedCore[];
  readonly memory: ReturnType<typeof memoryOf>;
}

export function logHeader(
  job: Job,
  policy: Policy,
  setup: Setup,
  inputs: readonly OpenInput[],
  initial: Decision,
): LogHeader {
  return {
    format: "waykeeper-log",
    version: 1,
    policy: policy.id,
    policyFile: isPolicyFile(job.policy) ? job.policy : undefined,
    ...setup,
    warmup: job.warmup,
    monitors: job.monitors,
    inputs: inputs.map(({ input, trace }) => ({
      name: input.name,
      workload: "workload" in input ? input.workload : undefined,
      format: trace?.format.id,
      instructions: input.instructions,
    })),
    initial,
  };
}

export function epochLine(epoch: Epoch, names: readonly string[]): EpochLine {
  const { sample, warmup, measured, restarts, state, commands } = epoch;
  const cores = sample.cores.map((core, i): LoggedCore => {
    const counted = coreResult(names[i], measured[i], core, restarts[i]);
    const overrun = subtractCounts(core, measured[i]);
    // The first spread fixes the order of the keys, the second adds the monitors' readings.
    return { ...counted, ...core, ...counted, overrun: isIdle(overrun) ? undefined : overrun };
  });
  const { seconds } = sample;
  return {
    epoch: sample.epoch,
    warmup,
    seconds,
    cores,
    memory: memoryOf(measured),
    state,
    commands,
  };
}

function isIdle(counts: object): boolean {
  return Object.values(counts).every((part) => (typeof part === "object" ? isIdle(part) : !part));
}
