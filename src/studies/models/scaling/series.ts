import type * as z from "zod";
import { merged, type ReuseHistogram } from "../../../../controllers/predictors/histogram.js";
import type { MachineDescription } from "../../../../hw/contract/description.js";
import { LIMITS } from "../../../../hw/feasibility/machine.js";
import { InputError } from "../../../base/errors.js";
import type { ProgramProfile } from "../../../inputs/profiles/profile.js";
import { machineOf } from "../../../setup/curves-file.js";
import type { Job } from "../../../setup/job.js";
import type { Question } from "../definition/model.js";
import {
  spreadAndShifted,
  withLargerProblem,
  withMoreThreads,
  without,
} from "./reference-groups.js";
import { type Point, type seriesSchema, sourceOf } from "./sources.js";

/** The step between the paper's problem sizes. */
const SIZE_STEP = 4;

const USUAL_THREADS = [8, 16, 32, 64];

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

export async function seriesOf(
  question: Question,
  asked: z.output<typeof seriesSchema>,
): Promise<Series> {
  const { request } = question;
  const source = await sourceOf(question, asked);
  const counts = asked.threads ?? (source.own ? [source.own] : USUAL_THREADS);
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
