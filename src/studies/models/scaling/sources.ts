import * as z from "zod";
import { LIMITS } from "../../../../hw/feasibility/machine.js";
import { InputError } from "../../../base/errors.js";
import { whole } from "../../../base/settings/quantities.js";
import type { ProgramProfile } from "../../../inputs/profiles/profile.js";
import { type Phase, parsePhases, passOf } from "../../../inputs/workloads/phases.js";
import { threadsOf, withShippedTrace } from "../../../setup/inputs.js";
import type { Job } from "../../../setup/job.js";
import type { Request } from "../../../setup/request.js";
import { planMix, profileOf } from "../../profiles/plan.js";
import type { Question } from "../definition/model.js";
import { profiled } from "../definition/profiled.js";

export const seriesSchema = z.object({
  threads: z
    .array(z.int().min(1).max(1024))
    .min(1)
    .max(64)
    .optional()
    .describe("The counts to predict for; by default the workload's own, or else 8,16,32,64"),
  scale: z
    .array(z.number().min(1).max(1024))
    .min(1)
    .max(64)
    .default([1])
    .describe("The problem sizes, as multiples of the workload's"),
  passes: whole(1, 1000, 2).describe(
    "Of a built-in workload's loop, so that every thread count does the same work",
  ),
  form: z
    .enum(["direct", "split"])
    .default("direct")
    .describe("Whether shared lines are predicted apart from private ones"),
});

/** The paper's two thread counts. */
const [FEW, MORE] = [2, 4];

const USUAL_WORKLOAD = "stencil";

export interface Point {
  readonly threads: number;
  readonly scale: number;
}

/** Where the profiles of one parallel program come from. */
export interface Source {
  /** The two thread counts to predict from, if it has two. */
  readonly known: readonly number[];
  /** The one that it was given with, if that is what the user must mean. */
  readonly own?: number;
  profileAt(point: Point): Promise<ProgramProfile>;
  mixAt(point: Point): Promise<Job>;
}

export async function sourceOf(
  question: Question,
  asked: z.output<typeof seriesSchema>,
): Promise<Source> {
  const loop = loopIn(question.request);
  return loop ? builtIn(question, loop, asked) : given(question, asked);
}

function loopIn({ cores = [{ workload: USUAL_WORKLOAD }], curves }: Request): Phase | undefined {
  const core = withShippedTrace(cores[0]);
  if (curves !== undefined || cores.length > 1 || !("workload" in core)) return undefined;
  const [phase, ...others] = parsePhases(core.workload);
  return others.length === 0 && phase.workload.loopOf ? phase : undefined;
}

function builtIn(
  question: Question,
  { workload, parameters, threads: own }: Phase,
  asked: z.output<typeof seriesSchema>,
): Source {
  const { request } = question;
  const length = request.options.find(({ path }) => path === "instructions" || path === "warmup");
  if (length) {
    throw new InputError(
      `${length.origin}: this model runs whole passes of ${workload.id}. Give their number after its name, as in :passes=2`,
    );
  }
  const mixAt: Source["mixAt"] = async ({ threads, scale }) => {
    if (threads > LIMITS.cores) {
      throw new InputError(
        `--verify runs the real case, which can have at most ${LIMITS.cores} threads, not ${threads}`,
      );
    }
    const values = { ...parameters, size: Math.round(Number(parameters.size) * scale), threads };
    const text = `${workload.id}:${Object.entries(values).map(([key, value]) => `${key}=${value}`)}`;
    const [phase] = parsePhases(text);
    const value =
      asked.passes * Math.max(...Array.from({ length: threads }, (_, i) => passOf(phase, i)));
    const options = [...request.options, { path: "instructions", value, origin: "the passes" }];
    return planMix({ ...request, cores: [{ workload: text }], options });
  };
  return {
    known: [FEW, MORE],
    own: own > 1 ? own : undefined,
    mixAt,
    async profileAt(point) {
      const bySharing = asked.form === "split" && point.threads <= MORE;
      return (await profileOf(await mixAt(point), { bySharing }, question.profile)).profile
        .programs[0];
    },
  };
}

/** Programs that were traced or profiled, each being the same one at another thread count. */
async function given(question: Question, asked: z.output<typeof seriesSchema>): Promise<Source> {
  const { programs, mix } = await profiled(question, { bySharing: asked.form === "split" });
  const counts = programs.map(({ threads }) => threads).sort((a, b) => a - b);
  if (new Set(counts).size < counts.length) {
    throw new InputError(
      "this model is for one parallel program. Give a workload with a parallel loop, such as stencil, or traces of one program at different thread counts",
    );
  }
  const parallel = counts.filter((count) => count > 1);
  const profileAt = async ({ threads, scale }: Point): Promise<ProgramProfile> => {
    if (scale !== 1)
      throw new InputError(
        "only a built-in workload with a parallel loop has a problem size to scale",
      );
    const program = programs.find((each) => each.threads === threads);
    if (program) return program;
    throw new InputError(
      `this needs the program with ${threads === 1 ? "one thread" : `${threads} threads`}, and it is given only with ${counts.join(", ")}`,
    );
  };
  return {
    known: parallel.slice(0, 2),
    own: parallel.length === 1 ? parallel[0] : undefined,
    profileAt,
    async mixAt(point) {
      await profileAt(point);
      const spaces = mix?.machine.addressSpaces ?? [];
      const sizeOf = (core: number): number =>
        spaces[core] > 0 ? spaces.filter((space) => space === spaces[core]).length : 1;
      const { request } = question;
      const cores = request.cores
        ?.flatMap(threadsOf)
        .filter((_, core) => sizeOf(core) === point.threads);
      return planMix({ ...request, cores: cores?.filter(({ thread }) => !thread) });
    },
  };
}
