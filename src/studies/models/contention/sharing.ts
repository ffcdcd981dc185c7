import * as z from "zod";
import { aggregated } from "../../../../controllers/predictors/aggregated-rd.js";
import {
  type Contender,
  foa,
  foaWays,
  prob,
  sdc,
  sdcWays,
} from "../../../../controllers/predictors/contention.js";
import { missCountOf, type Reuse } from "../../../../controllers/predictors/histogram.js";
import { required } from "../../../../controllers/signals/reading.js";
import { geometryOf, linesOf } from "../../../../hw/contract/geometry.js";
import { InputError } from "../../../base/errors.js";
import { fitsLlc } from "../../../inputs/profiles/as-curves.js";
import type { Job } from "../../../setup/job.js";
import { planMix, profileOf } from "../../profiles/plan.js";
import { errorFigures, relativeError } from "../definition/errors.js";
import {
  defineModel,
  type Figures,
  type Model,
  type Prediction,
  type Question,
} from "../definition/model.js";
import { onSavedCurves, type Profiled, profiled, savedProfile } from "../definition/profiled.js";
import { shadowedAlone } from "../definition/with-ways.js";

type Named<Counts> = Contender<Counts> & { readonly name: string; readonly instructions: number };
type Stacked = Named<Contender>;

const EXAMPLE = "--workload zipf --workload btree --instructions 3M --verify";

/** Curves give no more than a UMON does. */
async function fromShadowTags(
  { request, execute }: Question,
  saved: Profiled | undefined,
): Promise<Stacked[]> {
  const outcomes = await shadowedAlone(await onSavedCurves(request, saved), execute);
  return outcomes.map(({ result, samples }) => {
    const [{ name, instructions, cycles }] = result.cores;
    return { name, instructions, cycles, ...required(samples[0].cores[0], "umon") };
  });
}

async function stacksAlone(question: Question, saved: Profiled | undefined): Promise<Stacked[]> {
  const fits = saved?.programs.every((program) => fitsLlc(saved, program, saved.machine));
  if (question.request.curves !== undefined && !fits) return fromShadowTags(question, saved);
  const { programs } =
    saved ??
    (await profileOf(await planMix(question.request), { level: "llc" }, question.profile)).profile;
  return programs.flatMap(({ name, instructions, cycles, stack }) =>
    stack ? { name, instructions, cycles, ...stack } : [],
  );
}

function refuseSharedData({ machine }: Job): void {
  if (!machine.addressSpaces) return;
  throw new InputError(
    "this model is for programs that share no data. For threads, see tiled-amat and c-share",
  );
}

/** Each program's misses alone and shared, and with `verify` those of the simulated mix. */
async function sideBySide(
  { request, execute, verify }: Question,
  predict: () => Promise<{
    rows: readonly Figures[];
    alone: readonly number[];
    shared: readonly number[];
  }>,
): Promise<Prediction> {
  const mix = request.curves === undefined ? await planMix(request) : undefined;
  if (mix) refuseSharedData(mix);
  const [{ rows, alone, shared }, real] = await Promise.all([
    predict(),
    verify && mix && execute(mix),
  ]);
  const truths = real ? real.result.cores.map(({ llc }) => llc.misses) : [];
  const errors = truths.map((misses, i) => relativeError(shared[i], misses));
  return {
    rows: rows.map((row, i) => ({
      ...row,
      missesAlone: Math.round(alone[i]),
      predictedMisses: Math.round(shared[i]),
      predictedIncrease: relativeError(shared[i], alone[i]),
      ...(real && { misses: truths[i], error: errors[i] }),
    })),
    summary: real ? errorFigures(errors) : {},
  };
}

function byStacks(
  id: string,
  summary: string,
  missesOf: (programs: readonly Contender[]) => number[],
  waysOf?: (programs: readonly Contender[]) => number[],
): Model {
  return {
    id,
    summary: `Misses in a shared LLC, by Chandra, Guo, Kim and Solihin: ${summary}`,
    example: EXAMPLE,
    predict: (question) =>
      sideBySide(question, async () => {
        const programs = await stacksAlone(question, await savedProfile(question));
        const ways = waysOf?.(programs);
        return {
          rows: programs.map(({ name }, i) => ({ name, ...(ways && { ways: ways[i] }) })),
          alone: programs.map(({ misses }) => misses),
          shared: missesOf(programs),
        };
      }),
  };
}

export const foaModel = byStacks("foa", "ways go by frequency of access", foa, foaWays);
export const sdcModel = byStacks("sdc", "stack positions compete for ways", sdc, sdcWays);
export const probModel = byStacks("prob", "the chance that others push a line out", prob);

/** With the capacity that they share. The rates are those of runs alone. */
async function reusesAlone(
  question: Question,
): Promise<{ programs: Named<Reuse>[]; capacity: number }> {
  const saved = await savedProfile(question);
  if (
    question.request.curves !== undefined &&
    (!saved || saved.level === "l2" || saved.level === "llc")
  ) {
    const programs = await stacksAlone(question, saved);
    return { programs, capacity: programs[0].hits.length };
  }
  const [{ programs, machine }, timed] = await Promise.all([
    saved ?? profiled(question),
    fromShadowTags(question, saved),
  ]);
  return {
    programs: programs.map(({ name, instructions, cycles, reuse }, i) => ({
      name,
      instructions,
      cycles: cycles ?? (instructions * (timed[i].cycles ?? 1)) / timed[i].instructions,
      ...reuse,
    })),
    capacity: linesOf(geometryOf(machine.llc, machine.line)),
  };
}

export const aggregatedRdModel = defineModel({
  id: "aggregated-rd",
  summary:
    "Misses in a shared LLC, by Wu, Chen, Ho, Lee and Tsay: the others' lines lengthen each reuse distance",
  parameters: z.object({
    lookup: z
      .enum(["interpolated", "nearest"])
      .default("interpolated")
      .describe("How references become lines; the paper's `nearest` fails on sparse tables"),
  }),
  example: EXAMPLE,
  predict: (question, { lookup }) =>
    sideBySide(question, async () => {
      const { programs, capacity } = await reusesAlone(question);
      const missesIn = (reuse: Reuse): number => missCountOf(reuse)(capacity);
      return {
        rows: programs.map(({ name }) => ({ name })),
        alone: programs.map(missesIn),
        shared: aggregated(programs, lookup).map(missesIn),
      };
    }),
});
