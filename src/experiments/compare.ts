import { InputError } from "../errors.js";
import { labelOf, rereadableSize } from "../traces/containers/input-file.js";
import type { Job } from "./job.js";
import { type Metrics, metricsOf } from "./metrics.js";
import type { Outcome } from "./outcome.js";
import { plan } from "./plan.js";
import type { Request } from "./request.js";
import type { Result } from "./result.js";

export const BASELINE = "lru";
export const DEFAULT_POLICIES = [BASELINE, "static", "ucp"];

export interface Entry extends Outcome {
  readonly job: Job;
  readonly metrics: Metrics;
}

export interface Comparison {
  /** One for each policy, in the order given. */
  readonly entries: readonly Entry[];
  /** Per core: the same instructions under `lru`, with the machine to itself. */
  readonly alone: readonly Result[];
}

/** Runs independent jobs, and gives their outcomes in the same order. */
export type Executor = (jobs: readonly Job[]) => Promise<Outcome[]>;

export async function compare(request: Request, execute: Executor): Promise<Comparison> {
  const { policies = DEFAULT_POLICIES } = request;
  const [baseline, ...mixes] = await plan(request, [BASELINE, ...policies]);
  refusePipes(baseline);
  const alone = baseline.inputs.map(
    (input): Job => ({
      ...baseline,
      machine: { ...baseline.machine, cores: 1 },
      // A trace draws no random numbers, so copies of it can share one run.
      inputs: ["trace" in input ? { ...input, core: 0 } : input],
    }),
  );
  const outcomes = await executeOnce([...mixes, ...alone], execute);
  const resultsAlone = outcomes.slice(mixes.length).map(({ result }) => result);
  const ipcsAlone = resultsAlone.map(({ cores }) => cores[0].ipc);
  const entries = mixes.map((job, i) => {
    const ipcs = outcomes[i].result.cores.map(({ ipc }) => ipc);
    return { ...outcomes[i], job, metrics: metricsOf(ipcs, ipcsAlone) };
  });
  return { entries, alone: resultsAlone };
}

function refusePipes({ inputs }: Job): void {
  for (const input of inputs) {
    if ("trace" in input && rereadableSize(input.trace) === undefined) {
      throw new InputError(
        `compare reads each trace several times, which ${labelOf(input.trace)} does not allow. ` +
          "Save the trace to a file",
      );
    }
  }
}

async function executeOnce(jobs: readonly Job[], execute: Executor): Promise<Outcome[]> {
  const keys = jobs.map((job) => JSON.stringify(job));
  const distinct = [...new Set(keys)];
  const outcomes = await execute(distinct.map((key) => jobs[keys.indexOf(key)]));
  return keys.map((key) => outcomes[distinct.indexOf(key)]);
}
