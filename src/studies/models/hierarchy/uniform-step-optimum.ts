import * as z from "zod";
import { missCountOf } from "../../../../controllers/predictors/histogram.js";
import { cutoffOf, uniformStepOptimum } from "../../../../controllers/predictors/uniform-step.js";
import { sum } from "../../../../hw/contract/counts.js";
import { InputError } from "../../../base/errors.js";
import { errorFigures, relativeError } from "../definition/errors.js";
import { defineModel } from "../definition/model.js";
import { profiled } from "../definition/profiled.js";
import { dataCachesOf } from "./levels.js";

export const uniformStepModel = defineModel({
  id: "uniform-step-optimum",
  summary:
    "The cheapest sizes of the last two levels in closed form, by Wu, Chen, Ho, Lee and Tsay, for evenly spread reuse",
  parameters: z.object({
    cpi: z
      .number()
      .gt(0)
      .optional()
      .describe("The most CPI; by default what the model gives the machine's own sizes"),
    weight: z
      .number()
      .min(1e-6)
      .max(1e6)
      .default(4)
      .describe("What a squared byte of the upper level costs, against one of the LLC"),
  }),
  example: "--workload uniform:size=4MiB --instructions 8M --warmup 8M --verify",
  async predict(question, { cpi: asked, weight }) {
    const given = await profiled(question);
    const { machine, programs } = given;
    if (programs.length > 1 || programs[0].threads > 1) {
      throw new InputError(
        "uniform-step-optimum sizes the caches of one core. Give one trace or workload",
      );
    }
    const [{ reuse, instructions }] = programs;
    const caches = dataCachesOf(given).slice(-2);
    const [cutoff, reuses] = [cutoffOf(reuse), sum(reuse.counts)];
    const modelled = (lines: number): number =>
      reuse.infinite + (lines < cutoff ? reuses * (1 - lines / cutoff) : 0);
    const cpiOf = (misses: readonly number[]): number =>
      1 / machine.core.width +
      sum(misses.map((count, i) => count * caches[i].penalty)) / instructions;
    const leastCpi = cpiOf(caches.map(() => reuse.infinite));
    const cpi = asked ?? cpiOf(caches.map(({ cache }) => modelled(cache.size / machine.line)));
    const levels = caches.map(({ id, penalty }) => ({
      penalty: (penalty * reuses) / instructions,
      weight: id === "llc" ? 1 : weight,
    }));
    const sizes = uniformStepOptimum(cutoff, levels, cpi - leastCpi)?.map(Math.round);
    const summary = { cutoffBytes: Math.round(cutoff) * machine.line, mostCpi: cpi, leastCpi };
    if (!sizes)
      return { rows: [], summary: { outcome: "no size is within the bound", ...summary } };
    const truths = sizes.map(missCountOf(reuse));
    const errors = sizes.map((lines, i) => relativeError(modelled(lines), truths[i]));
    return {
      rows: caches.map(({ id }, i) => ({
        name: id,
        bytes: sizes[i] * machine.line,
        predictedMisses: Math.round(modelled(sizes[i])),
        ...(question.verify && { misses: truths[i], error: errors[i] }),
      })),
      summary: {
        ...summary,
        ...(question.verify && { cpi: cpiOf(truths), ...errorFigures(errors) }),
      },
    };
  },
});
