import { lackOfThreads } from "../../../controllers/policies/threads/balancing.js";
import { required } from "../../../controllers/signals/reading.js";
import { sum } from "../../../hw/contract/counts.js";
import { InputError } from "../../base/errors.js";
import { withoutBarriers } from "../../setup/barriers.js";
import { ONE_EPOCH } from "../../setup/job.js";
import { plan } from "../../setup/plan.js";
import { BASELINE, jobsAlone } from "../metrics/alone.js";
import type { Model } from "./definition/model.js";

function geometricMean(values: readonly number[]): number {
  return Math.exp(sum(values.map(Math.log)) / values.length);
}

/**
 * What balancing could gain on an iteration that takes `longest`, if all threads suffer one slowdown
 * from sharing and the changes in their speeds multiply to 1. No thread can beat its time alone.
 */
export function attainableSpeedup(
  longest: number,
  alone: readonly number[],
  slowdown: number,
): number {
  return longest / Math.max(...alone, slowdown * geometricMean(alone));
}

export const imbalanceModel: Model = {
  id: "imbalance-model",
  summary: "Moretó's estimate of what balancing a program's threads through the LLC could gain",
  example: "--workload unbalanced --workload unbalanced --instructions 2M",
  whyUnverifiable: "it estimates perfect balance, which no one run attains",
  async predict({ request, execute }) {
    const [planned] = await plan(request, [BASELINE]);
    const { barriers: work = [] } = planned.machine;
    const lack = lackOfThreads(planned.machine);
    if (lack) throw new InputError(`imbalance-model cannot run: ${lack}`);
    const mix = { ...planned, clock: ONE_EPOCH, keptSamples: 1 };
    const jobs = [mix, withoutBarriers(mix), ...jobsAlone(mix)];
    const [program, allActive, ...each] = await Promise.all(jobs.map(execute));
    const threads = program.samples[0].cores.map((core) => required(core, "barriers"));
    const { balance } = program.result;
    if (!balance?.iterations) throw new InputError("the run ends before the first barrier");
    const rows = each.map(({ result: { cores } }, i) => ({
      name: cores[0].name,
      cycles: Math.round(threads[i].computeCycles / threads[i].passed),
      cyclesAlone: Math.round(work[i] / cores[0].ipc),
      slowdown: cores[0].ipc / allActive.result.cores[i].ipc,
    }));
    const longest = (threads[0].computeCycles + threads[0].waitCycles) / balance.iterations;
    const alone = rows.map(({ cyclesAlone }) => cyclesAlone);
    const slowdown = geometricMean(rows.map((row) => row.slowdown));
    const speedup = attainableSpeedup(longest, alone, slowdown);
    return {
      rows,
      summary: { imbalance: balance.imbalance, slowdown, attainableSpeedup: speedup },
    };
  },
};
