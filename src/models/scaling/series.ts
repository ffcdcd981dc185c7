import * as z from "zod";
import { merged, type ReuseHistogram } from "../../../controllers/predictors/histogram.js";
import type { MachineDescription } from "../../../hw/contract/description.js";
import { LIMITS } from "../../../hw/contract/feasibility.js";
import { InputError } from "../../errors.js";
import { machineOf } from "../../experiments/curves-file.js";
import { threadsOf } from "../../experiments/inputs.js";
import type { Job } from "../../experiments/job.js";
import type { Request } from "../../experiments/request.js";
import { planMix, profileOf } from "../../profiles/plan.js";
import type { ProgramProfile } from "../../profiles/profile.js";
import { whole } from "../../settings/quantities.js";
import { type Phase, parsePhases, passOf } from "../../workloads/phases.js";
import type { Question } from "../model.js";
import { profiled } from "../profiled.js";
import {
  spreadAndShifted,
  withLargerProblem,
  withMoreThreads,
  without,
} from "./reference-groups.js";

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

/** The paper's two thread counts, and the step between its problem sizes. */
const [FEW, MORE, SIZE_STEP] = [2, 4, 4];

const USUAL_WORKLOAD = "stencil";
const USUAL_THREADS = [8, 16, 32, 64];

export interface Point {
  readonly threads: number;
  readonly scale: number;
}

export type Scaled = Pick<ProgramProfile, "threads" | "instructions" | "reuse"> & {
  readonly private: ReuseHistogram;
};

/** One parallel program, at the thread counts and sizes at which it can be had. */
export interface Series {
  readonly points: readonly Point[];
  machineFor(threads: number): Promise<MachineDescription>;
  measured(point: Point): Promise<Scaled & Pick<ProgramProfile, "shared">>;
  predicted(point: Point): Promise<Scaled>;
  mixAt(point: Point): Promise<Job>;
}

interface Source extends Pick<Series, "mixAt"> {
  /** The two thread counts to predict from. */
  readonly known: readonly number[];
  profileAt(point: Point): Promise<ProgramProfile>;
}

export async function seriesOf(
  question: Question,
  asked: z.output<typeof seriesSchema>,
): Promise<Series> {
  const { request } = question;
  const loop = loopIn(request);
  const source = loop ? builtIn(question, loop, asked) : await given(question, asked);
  const own = loop && loop.threads > 1 ? [loop.threads] : undefined;
  const counts = asked.threads ?? own ?? (source.known.length === 1 ? source.known : USUAL_THREADS);
  const profiles = new Map<string, Promise<ProgramProfile>>();
  const measured: Series["measured"] = async (point) => {
    const key = `${point.threads} ${point.scale}`;
    const profile = profiles.get(key) ?? source.profileAt(point);
    profiles.set(key, profile);
    return profile.then((each) => ({ ...each, private: each.private ?? each.reuse }));
  };
  const atSize = async (threads: number, scale: number): ReturnType<Series["measured"]> => {
    if (scale === 1) return measured({ threads, scale });
    const [small, large] = await Promise.all(
      [1 / SIZE_STEP, 1].map((each) => measured({ threads, scale: each })),
    );
    return larger(small, large, scale);
  };
  return {
    points: asked.scale.flatMap((scale) => counts.map((threads) => ({ threads, scale }))),
    machineFor: (threads) => machineOf(request, Math.min(threads, LIMITS.cores)),
    measured,
    mixAt: source.mixAt,
    async predicted({ threads, scale }) {
      if (threads === 1 || source.known.includes(threads)) return atSize(threads, scale);
      if (source.known.length < 2) {
        throw new InputError(
          `to predict ${threads} threads, this model needs a built-in workload with a parallel loop, or one program at two thread counts above 1: two traces with --split-threads, or their profile in --curves`,
        );
      }
      const [few, more] = await Promise.all(source.known.map((count) => atSize(count, scale)));
      return wider(few, more, threads, asked.form);
    },
  };
}

type Known = Awaited<ReturnType<Series["measured"]>>;

/** Instructions are taken to be linear in the size. */
function larger(small: Known, large: Known, scale: number): Known {
  const slope = (large.instructions - small.instructions) / (1 - 1 / SIZE_STEP);
  const instructions = large.instructions + Math.max(0, slope) * (scale - 1);
  const grown = (from: Pick<Scaled, "reuse" | "private">, to: typeof from): typeof from => {
    const move = (kind: keyof typeof from): ReuseHistogram =>
      withLargerProblem(
        from[kind],
        to[kind],
        { step: SIZE_STEP, factor: scale },
        instructions / large.instructions,
      );
    return { reuse: move("reuse"), private: move("private") };
  };
  const shared = small.shared && large.shared && grown(small.shared, large.shared);
  return { threads: large.threads, instructions, ...grown(small, large), shared };
}

function wider(few: Known, more: Known, threads: number, form: "direct" | "split"): Scaled {
  const scaling = { step: more.threads / few.threads, factor: threads / more.threads };
  const predict = (kind: "reuse" | "private"): ReuseHistogram => {
    if (form === "direct") return withMoreThreads(few[kind], more[kind], scaling, kind);
    if (!few.shared || !more.shared)
      throw new InputError("form=split needs a profile that was saved with --by-sharing");
    const [first, second] = [few.shared[kind], more.shared[kind]];
    return merged([
      withMoreThreads(without(few[kind], first), without(more[kind], second), scaling, kind),
      kind === "reuse"
        ? spreadAndShifted(first, second, scaling)
        : withMoreThreads(first, second, scaling, kind),
    ]);
  };
  return {
    threads,
    instructions: more.instructions,
    reuse: predict("reuse"),
    private: predict("private"),
  };
}

function loopIn({ cores = [{ workload: USUAL_WORKLOAD }], curves }: Request): Phase | undefined {
  const [core] = cores;
  if (curves !== undefined || cores.length > 1 || !("workload" in core)) return undefined;
  const [phase, ...others] = parsePhases(core.workload);
  return others.length === 0 && phase.workload.loopOf ? phase : undefined;
}

function builtIn(
  question: Question,
  { workload, parameters }: Phase,
  asked: z.output<typeof seriesSchema>,
): Source {
  const { request } = question;
  const length = request.options.find(({ path }) => path === "instructions" || path === "warmup");
  if (length) {
    throw new InputError(
      `${length.origin}: this model runs whole passes of ${workload.id}. Give their number after its name, as in :passes=2`,
    );
  }
  const mixAt: Series["mixAt"] = async ({ threads, scale }) => {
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
    known: counts.filter((count) => count > 1).slice(0, 2),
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
