import {
  histogramOf,
  missRatios,
  type Predictor,
  shapesOf,
} from "../../../controllers/policies/power-budgeting/miss-ratios.js";
import { sum } from "../../../hw/contract/counts.js";
import { linesOf } from "../../../hw/contract/geometry.js";
import type { Sample } from "../../../hw/contract/sample.js";
import { InputError } from "../../base/errors.js";
import type { Job } from "../../setup/job.js";
import { plan } from "../../setup/plan.js";
import type { Figures, Model } from "./definition/model.js";

/** The mean error, and the errors that 80% and 90% of the predictions stay within. */
export function errorSpread(predicted: readonly number[], actual: readonly number[]): number[] {
  const errors = predicted.map((value, i) => Math.abs(value - actual[i])).sort((a, b) => a - b);
  const within = (share: number): number => errors[Math.ceil(share * errors.length) - 1];
  return [sum(errors) / errors.length, within(0.8), within(0.9)];
}

function perKiloInstruction({ cores }: Sample, count: "accesses" | "misses"): number {
  return (
    (1000 * sum(cores.map(({ llc }) => llc[count]))) / sum(cores.map((core) => core.instructions))
  );
}

/** The measured instructions as a training interval and the one after it. */
function inTwoIntervals(job: Job): Job {
  const lengths = job.inputs.map(({ instructions }) => instructions ?? 0);
  if (lengths.some((length) => length < 2)) {
    throw new InputError(
      "reuse-miss-model trains on one half of a run, so it needs --instructions, 2 or more",
    );
  }
  return {
    ...job,
    clock: { length: Math.floor(sum(lengths) / 2), unit: "instructions" },
    keptSamples: 2,
  };
}

export const reuseMissModel: Model = {
  id: "reuse-miss-model",
  summary: "Sen and Wood's LLC miss rates at other sets and ways, from sampled reuse distances",
  example: "--workload zipf --instructions 200k --verify",
  async predict({ request, execute, verify }) {
    const [job] = await plan(request, ["fixed"]);
    const { machine } = job;
    const shapes = shapesOf(machine, "reuse-sampler");
    const training = inTwoIntervals({
      ...job,
      monitors: [...new Set([...job.monitors, "reuse-sampler", "plru-way-counters"] as const)],
    });
    const others = verify
      ? await plan(
          request,
          shapes.slice(1).map(({ sets, ways }) => `fixed:llc=${sets}x${ways}`),
        )
      : [];
    const runs = await Promise.all([training, ...others.map(inTwoIntervals)].map(execute));

    const [sample] = runs[0].samples;
    const mpkiBy = (predictor: Predictor): number[] =>
      missRatios(machine, predictor, histogramOf(sample, predictor)).map(
        (ratio) => ratio * perKiloInstruction(sample, "accesses"),
      );
    const [predicted, byWayCounters] = [mpkiBy("reuse-sampler"), mpkiBy("plru-way-counters")];
    const withFullSets = [...shapes.keys()].filter((i) => shapes[i].sets === shapes[0].sets);
    const actual = (interval: number): number[] =>
      runs.map(({ samples }) => perKiloInstruction(samples[interval], "misses"));
    const [current, next] = [actual(0), actual(1)];
    const rows = shapes.map((shape, i) => ({
      bytes: linesOf(shape) * machine.line,
      ...shape,
      predictedMpki: predicted[i],
      wayCountersMpki: byWayCounters[withFullSets.indexOf(i)] ?? null,
      ...(verify && { currentMpki: current[i], nextMpki: next[i] }),
    }));
    const errors = (name: string, truth: readonly number[]): Figures => {
      const [mean, at80, at90] = errorSpread(predicted, truth);
      const there = (all: readonly number[]): number[] => withFullSets.map((i) => all[i]);
      return {
        [`${name}MeanErrorMpki`]: mean,
        [`${name}Error80Mpki`]: at80,
        [`${name}Error90Mpki`]: at90,
        [`${name}MeanErrorAtFullSetsMpki`]: errorSpread(there(predicted), there(truth))[0],
        [`${name}WayCountersErrorMpki`]: errorSpread(byWayCounters, there(truth))[0],
      };
    };
    const { hits, misses } = histogramOf(sample, "reuse-sampler");
    const samples = sum(hits) + misses;
    return {
      rows,
      summary: {
        samples,
        ...(verify && { ...errors("current", current), ...errors("next", next) }),
      },
    };
  },
};
