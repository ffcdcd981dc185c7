import * as z from "zod";
import { sum } from "../../../../hw/contract/counts.js";
import { memoryCycles } from "../../../../hw/contract/latency.js";
import { LIMITS } from "../../../../hw/feasibility/machine.js";
import { InputError } from "../../../base/errors.js";
import { formatSize, sizes } from "../../../base/settings/quantities.js";
import { reachOf, type TotalCurves, totalCurvesOf } from "../../../inputs/profiles/profile.js";
import type { Result } from "../../../runs/result.js";
import { errorFigures, relativeError } from "../definition/errors.js";
import { defineModel, type Question } from "../definition/model.js";
import { type Profiled, profiled } from "../definition/profiled.js";
import {
  amatOf,
  bestSplit,
  type Capacities,
  ORGANISATIONS,
  type Organisation,
  splitsOf,
  type TiledChip,
  tiledMisses,
} from "./amat.js";
import { missesAt, simulatedWith } from "./levels.js";

const network = z.object({
  hop: z.number().min(0).max(1e6).default(3).describe("Cycles from one tile to the next"),
  directory: z.number().min(0).max(1e6).default(10).describe("Cycles of a directory lookup"),
});

const EXAMPLE = "--machine wu-yeung --workload spmv:size=3MiB,threads=8 --instructions 1M --verify";

/** The paper's step is this part of its smaller budget. */
const STEPS = 512;

interface Tiled {
  readonly given: Profiled;
  readonly chip: TiledChip;
  readonly curves: TotalCurves;
  /** The machine's. */
  readonly own: Capacities;
  /** Of one thread. */
  ipcAt(amat: number): number;
}

async function tiled(question: Question, latencies: z.output<typeof network>): Promise<Tiled> {
  const given = await profiled(question);
  const { machine, programs } = given;
  const { l1d, l2, llc, line } = machine;
  const [program] = programs;
  if (programs.length > 1) {
    throw new InputError(
      "this model is for the threads of one program. Give one workload with threads, such as stencil:threads=4, or one trace and --split-threads",
    );
  }
  if (!l1d || !l2 || program.filtered) {
    throw new InputError(
      "this model needs an L1D and an L2, and references that have not been through them",
    );
  }
  const { threads, instructions } = program;
  const curves = totalCurvesOf(program);
  if (curves.shared(0) === 0) throw new InputError(`${program.name} has no load or store`);
  return {
    given,
    curves,
    chip: {
      threads,
      l1: l1d.latency,
      l2: l2.latency,
      llc: llc.latency,
      memory: memoryCycles(machine),
      ...latencies,
    },
    own: { l1: (threads * l1d.size) / line, l2: (threads * l2.size) / line, llc: llc.size / line },
    ipcAt: (amat) => 1 / (1 + (curves.shared(0) / instructions) * amat),
  };
}

/**
 * The same formula on the simulator's counts. A tile's private LLC includes its L2, so it misses as an L2
 * of its own size does, and a second run has such L2s.
 */
async function simulatedAmat(
  question: Question,
  { given, chip }: Tiled,
  { l2, llc }: Capacities,
): Promise<Record<Organisation, number>> {
  const { line } = given.machine;
  const withL2s = (lines: number): Promise<Result> =>
    simulatedWith(question, given, { l2: (lines * line) / chip.threads, llc: llc * line });
  const [shared, tiles] = await Promise.all([withL2s(l2), withL2s(llc)]);
  const forwarded = sum(tiles.cores.map(({ coherence }) => coherence?.heldElsewhere ?? 0));
  return amatOf(chip, {
    references: sum(shared.cores.map(({ l1d }) => l1d?.accesses ?? 0)),
    l1: missesAt(shared, "l1d"),
    l2: missesAt(shared, "l2"),
    shared: missesAt(shared, "llc"),
    private: missesAt(tiles, "l2"),
    unforwarded: missesAt(tiles, "l2") - forwarded,
  });
}

export const tiledAmat = defineModel({
  id: "tiled-amat",
  summary:
    "Whether threads on a tiled chip do better with a private or a shared LLC, by Wu and Yeung",
  parameters: network.extend({
    sizes: sizes(LIMITS.cacheBytes)
      .optional()
      .describe("Of the whole LLC; by default doubling from all L2s' until nothing changes"),
  }),
  example: EXAMPLE,
  async predict(question, { sizes: asked, ...latencies }) {
    const setting = await tiled(question, latencies);
    const { given, chip, curves, own, ipcAt } = setting;
    const { line } = given.machine;
    const usual = [own.l2 * line];
    for (let size = usual[0]; size < Math.min(reachOf(given), LIMITS.cacheBytes / 2); size *= 2)
      usual.push(2 * size);
    const tooSmall = asked?.find((bytes) => bytes < usual[0]);
    if (tooSmall) {
      throw new InputError(
        `an LLC of ${formatSize(tooSmall)} cannot include the L2s, which have ${formatSize(usual[0])} together`,
      );
    }
    const rows = await Promise.all(
      (asked ?? usual).map(async (bytes) => {
        const capacities = { ...own, llc: Math.floor(bytes / line) };
        const amat = amatOf(chip, tiledMisses(curves, capacities));
        const winner = amat.shared < amat.private ? "shared" : "private";
        const row = {
          bytes,
          privateAmat: amat.private,
          sharedAmat: amat.shared,
          winner,
          ipc: ipcAt(amat[winner]),
        };
        if (!question.verify) return row;
        const truth = await simulatedAmat(question, setting, capacities);
        return {
          ...row,
          simulatedPrivateAmat: truth.private,
          privateError: relativeError(amat.private, truth.private),
          simulatedSharedAmat: truth.shared,
          error: relativeError(amat.shared, truth.shared),
        };
      }),
    );
    const errors = rows.flatMap((row) => ("error" in row ? [row.error, row.privateError] : []));
    return {
      rows,
      summary: { threads: chip.threads, ...(question.verify && errorFigures(errors)) },
    };
  },
});

export const l2LlcSplit = defineModel({
  id: "l2-llc-split",
  summary:
    "The best division of a tiled chip's capacity between its L2s and its LLC, by Wu and Yeung",
  parameters: network.extend({
    budget: z
      .int()
      .min(1)
      .max(LIMITS.cacheBytes)
      .meta({ unit: "bytes" })
      .optional()
      .describe("All L2s and the LLC; by default the machine's"),
  }),
  example: EXAMPLE,
  async predict(question, { budget: asked, ...latencies }) {
    const setting = await tiled(question, latencies);
    const { given, chip, curves, own, ipcAt } = setting;
    const { line } = given.machine;
    // Each tile gets whole lines of L2, also at half of the budget.
    const unit = 2 * chip.threads;
    const budget =
      unit * Math.floor((asked === undefined ? own.l2 + own.llc : asked / line) / unit);
    const splits = splitsOf(
      budget,
      own.l1,
      chip.threads * Math.ceil(budget / STEPS / chip.threads),
    );
    const summary = { threads: chip.threads, budgetBytes: budget * line };
    if (splits.length === 0) {
      return {
        rows: [],
        summary: { outcome: "the budget is under four times the L1s", ...summary },
      };
    }
    const rows = ORGANISATIONS.map(async (name) => {
      const { split, amat, sensitivity } = bestSplit(
        splits,
        (each) => amatOf(chip, tiledMisses(curves, each))[name],
      );
      const row = {
        name,
        l2Bytes: (split.l2 * line) / chip.threads,
        llcBytes: split.llc * line,
        sensitivity,
        ipc: ipcAt(amat),
        amat,
      };
      if (!question.verify) return row;
      const truth = (await simulatedAmat(question, setting, split))[name];
      return { ...row, simulatedAmat: truth, error: relativeError(amat, truth) };
    });
    return { rows: await Promise.all(rows), summary };
  },
});
