import { createHash } from "node:crypto";
import type { Policy } from "../../../controllers/definition/policy.js";
import { InputError } from "../../base/errors.js";
import { isSameStamp, type Stamp } from "../../base/files/stamp.js";
import { BUILD } from "../../base/version.js";
import { parsePhases } from "../../inputs/workloads/phases.js";
import { BYTES_PER_INSTRUCTION } from "../../runs/segments/length.js";
import type { Provenance } from "../../runs/store/store.js";
import { readParameters } from "../../setup/control.js";
import { type InputStep, programsAmong } from "../../setup/inputs.js";
import type { Job } from "../../setup/job.js";
import { isPolicyFile } from "../../setup/policies/load.js";
import { needsPlanning } from "../hindsight/hindsight.js";
import { type Content, inputStamp } from "./inputs.js";

/** One simulation of a sweep, as plain data. */
export interface Run {
  /** A digest of all that decides its result. */
  readonly key: string;
  readonly job: Job;
  readonly stamps: readonly Stamp[];
  /** Of its traces' content, by path. */
  readonly digests: Readonly<Record<string, string>>;
}

const KEY_DIGITS = 32;

const RUNS_OF_PLANNING = 30;

/** Where a file lies, and on which line a setting stands, decide nothing. */
export function runOf(job: Job, policy: Policy, contentOf: (path: string) => Content): Run {
  const source = isPolicyFile(job.policy) ? contentOf(job.policy) : undefined;
  const paths = programsAmong(job.inputs).flatMap((input) =>
    "trace" in input ? input.trace.path : [],
  );
  const decisiveIn = (input: InputStep): object => {
    if ("sequence" in input) return { ...input, sequence: input.sequence.map(decisiveIn) };
    if ("trace" in input)
      return { ...input, trace: { ...input.trace, path: contentOf(input.trace.path).digest } };
    const phases = "workload" in input ? parsePhases(input.workload) : [];
    return {
      ...input,
      workload: phases.map((phase) => ({ ...phase, workload: phase.workload.id })),
    };
  };
  const decisive = {
    ...job,
    build: BUILD,
    // A user's schema may make more of its settings than JSON can show.
    policy: source
      ? [source.digest, job.parameters.map(({ path, value }) => [path, value])]
      : policy.id,
    parameters: readParameters(policy, job.parameters),
    inputs: job.inputs.map(decisiveIn),
  };
  const key = createHash("sha256")
    .update(JSON.stringify(decisive))
    .digest("hex")
    .slice(0, KEY_DIGITS);
  return {
    key,
    job,
    stamps: [...(source?.stamps ?? []), ...paths.flatMap((path) => contentOf(path).stamps)],
    digests: Object.fromEntries(paths.map((path) => [path, contentOf(path).digest])),
  };
}

/** A result must not be stored under the key of a file that has since changed. */
export function refuseChangedInputs({ stamps }: Run): void {
  const changed = stamps.find((stamp) => !isSameStamp(stamp, inputStamp(stamp.path)));
  if (changed)
    throw new InputError(`${changed.path} has changed since the sweep started. Start it again`);
}

export function provenanceOf(run: Run): Provenance {
  const isCurrent = (): boolean => {
    try {
      refuseChangedInputs(run);
      return true;
    } catch {
      return false;
    }
  };
  return { digests: run.digests, isCurrent };
}

/** A rough guess, in instructions. */
export function costOf({ job, stamps }: Run): number {
  const runs = needsPlanning(job) ? RUNS_OF_PLANNING : 1;
  return (
    runs *
    programsAmong(job.inputs).reduce((all, input) => {
      const size =
        "trace" in input
          ? (stamps.find(({ path }) => path.startsWith(input.trace.path))?.size ?? 0)
          : 0;
      return (
        all + job.warmup + (input.skip ?? 0) + (input.instructions ?? size / BYTES_PER_INSTRUCTION)
      );
    }, 0)
  );
}
