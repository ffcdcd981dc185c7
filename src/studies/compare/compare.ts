import { isControlled } from "../../../controllers/definition/policy.js";
import { sum } from "../../../hw/contract/counts.js";
import { enforcers } from "../../../hw/enforcement/catalogue.js";
import { InputError } from "../../base/errors.js";
import type { Executor } from "../../runs/executor.js";
import { onceEach } from "../../runs/executor.js";
import type { Outcome } from "../../runs/outcome.js";
import { courseIn } from "../../runs/outcome.js";
import type { Result } from "../../runs/result.js";
import { programsAmong, refuseSequences } from "../../setup/inputs.js";
import type { Job } from "../../setup/job.js";
import { plan } from "../../setup/plan.js";
import { loadPolicy, type PolicySource } from "../../setup/policies/load.js";
import type { Request } from "../../setup/request.js";
import { hindsightIn, needsPlanning } from "../hindsight/hindsight.js";
import { BASELINE, jobsAlone, speedsOf, standingsOf } from "../metrics/alone.js";
import type { Metrics } from "../metrics/metrics.js";
import { metricsOf, speedupsIn } from "../metrics/metrics.js";
import type { Regret, RegretPoint } from "../page-data/regret.js";
import { playsSchedule, withRegret, yardstickFor } from "../regret/entrants.js";
import type { Contender } from "../regret/regret.js";
import { RegretJudge } from "../regret/regret.js";
import { withBaseline } from "./baseline.js";

/** A default policy that is left out where it cannot run, since nobody asked for it. */
export const OPTIONAL_DEFAULT = "keeper";
export const DEFAULT_POLICIES = [BASELINE, "static", "ucp", OPTIONAL_DEFAULT];

export interface Entry extends Outcome {
  readonly job: Job;
  readonly metrics: Metrics & {
    /** Where a bound is among the policies: the LLC misses that it saves, over those that the bound does. */
    readonly shareOfBound?: number | null;
  } & Regrets;
  readonly regret?: Regret;
}

/** Where `hindsight` is among the policies: the share that a policy loses against it, for each of its objectives. */
export interface Regrets {
  readonly regret?: number;
  readonly harmonicRegret?: number;
  readonly energyRegret?: number;
}

export interface Comparison {
  /** One for each policy, in the order given. */
  readonly entries: readonly Entry[];
  /** The one that the others are held against. */
  readonly baseline: Entry;
  /** Per program: the same instructions under `lru`, with the machine to itself. */
  readonly alone: readonly Result[];
  /** Why a default policy is not among the entries. */
  readonly leftOut?: string;
  /** The part of every regret that comes from hindsight knowing which cores are measured, over time. */
  readonly overrun?: readonly RegretPoint[];
}

/** `prepare` sees each policy's job before any runs, and may give it a log. */
export async function compare(
  request: Request,
  execute: Executor,
  prepare: (job: Job) => Job = (job) => job,
): Promise<Comparison> {
  const {
    jobs: [baseline, ...planned],
    leftOut,
    asked,
  } = await planComparison(request);
  if (baseline.epochs) refuseSequences(baseline.inputs, "compare with --epochs");
  if (programsAmong(baseline.inputs).length === 0)
    throw new InputError("all cores are idle, so there is no program to compare");
  const policies = await Promise.all(planned.map((job) => loadPolicy(job.policy)));
  const decides = (job: Job): boolean => isControlled(policies[planned.indexOf(job)]);
  const mixes = withRegret(planned, decides).map(prepare);
  const once = onceEach(execute);
  const bounds = mixes.filter(
    ({ machine: { enforcement } }) => enforcement && enforcers[enforcement].isBound,
  );
  // What a bound saves is against the baseline, which need not be among the policies.
  const unmanaged =
    bounds.length > 0 ? [mixes.find(({ policy }) => policy === BASELINE) ?? baseline] : [];
  const [outcomes, ends] = await Promise.all([
    Promise.all([...mixes, ...jobsAlone(baseline)].map(once)),
    Promise.all([...unmanaged, ...bounds].map(once)),
  ]);
  const [most, ...fewest] = ends.map(({ result }) => llcMissesOf(result));
  const possible = most - Math.min(...fewest);
  const alone = outcomes.slice(mixes.length).map(({ result }) => result);
  const entries = mixes.map((job, i) => {
    const metrics = metricsOf(standingsOf(job, [outcomes[i].result], speedsOf(job, alone)));
    const shareOfBound = possible > 0 ? (most - llcMissesOf(outcomes[i].result)) / possible : null;
    return {
      ...outcomes[i],
      job,
      metrics: { ...metrics, ...(bounds.length > 0 && { shareOfBound }) },
    };
  });
  const judged = withRegrets(entries, alone);
  const place =
    asked ??
    Math.max(
      0,
      entries.findIndex(({ result }) => result.policy === BASELINE),
    );
  return { ...judged, baseline: judged.entries[place], alone, leftOut };
}

function withRegrets(
  entries: readonly Entry[],
  alone: readonly Result[],
): Pick<Comparison, "entries" | "overrun"> {
  const contenderOf = (entry: Entry): Contender => ({
    course: courseIn(entry),
    speedups: speedupsIn(standingsOf(entry.job, [entry.result], speedsOf(entry.job, alone))),
  });
  const best = entries.find(({ yardstick }) => yardstick);
  const judge =
    best?.yardstick && new RegretJudge(contenderOf(best), best.yardstick, best.job.machine);
  const [fairest, thriftiest] = ["harmonic-speedup", "energy"].map((objective) =>
    entries.find(({ job }) => needsPlanning(job) && hindsightIn(job)?.objective === objective),
  );
  const judged = entries.map((entry): Entry => {
    const { metrics, result, job } = entry;
    const regrets: Regrets = {
      ...(best && { regret: 1 - metrics.weightedSpeedup / best.metrics.weightedSpeedup }),
      ...(fairest && {
        harmonicRegret: 1 - metrics.harmonicSpeedup / fairest.metrics.harmonicSpeedup,
      }),
      ...(thriftiest && {
        energyRegret: 1 - thriftiest.result.energy.joules / result.energy.joules,
      }),
    };
    const regret = judge?.regretOf(contenderOf(entry), playsSchedule(job));
    return { ...entry, metrics: { ...metrics, ...regrets }, regret };
  });
  return { entries: judged, overrun: judge?.overrun() };
}

/** `lru` comes first. `asked` is the place of the user's baseline among the others. */
async function planComparison(
  request: Request,
): Promise<{ jobs: Job[]; asked?: number; leftOut?: string }> {
  const planned = async (
    given: readonly PolicySource[],
  ): Promise<{ jobs: Job[]; asked?: number }> => {
    const { names, baseline } = withBaseline(request, given);
    const jobs = await plan(request, [BASELINE, ...names, ...yardstickFor(request, names)]);
    return { jobs, asked: baseline };
  };
  try {
    return await planned(request.policies ?? DEFAULT_POLICIES);
  } catch (error) {
    if (request.policies || !(error instanceof InputError)) throw error;
    const others = await planned(DEFAULT_POLICIES.filter((name) => name !== OPTIONAL_DEFAULT));
    return { ...others, leftOut: `${OPTIONAL_DEFAULT} is left out: ${error.message}.` };
  }
}

export function llcMissesOf({ cores }: Result): number {
  return sum(cores.map(({ llc }) => llc.misses));
}

export function refuseEpochs({ options }: Request, command: string): void {
  const given = options.find(({ path }) => path === "epochs");
  if (!given) return;
  throw new InputError(
    `${given.origin}: ${command} runs the same instructions each time, and takes no count of epochs. Give --instructions`,
  );
}
