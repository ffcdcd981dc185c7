import { longestDistance, missCountOf } from "../../../../controllers/predictors/histogram.js";
import { sum } from "../../../../hw/contract/counts.js";
import { geometryOf } from "../../../../hw/contract/geometry.js";
import { MIB } from "../../../base/settings/quantities.js";
import { totalCurvesOf } from "../../../inputs/profiles/profile.js";
import { accuracyOf, binStarts, mpkiError } from "../../profiles/accuracy.js";
import { errorFigures, meanOf, relativeError } from "../definition/errors.js";
import { defineModel, type Figures, type Prediction } from "../definition/model.js";
import { missesAt } from "../hierarchy/levels.js";
import { cCore, cShare, missesWithConflicts, missGrowth } from "./capacities.js";
import { type Scaled, type Series, seriesOf } from "./series.js";
import { type Point, seriesSchema } from "./sources.js";

const EXAMPLE = "--machine wu-yeung --workload spmv:size=2MiB --verify";

/** A hundredth of a CPI of 1, at the paper's latencies of the level below. */
const MPKI_OFFSETS = { l2: 1, llc: 0.05 };

async function rowsOf(
  series: Series,
  at: (point: Point) => Promise<Figures[]>,
): Promise<Figures[]> {
  const rows = series.points.map(async (point) =>
    (await at(point)).map((row) => ({ ...point, ...row })),
  );
  return (await Promise.all(rows)).flat();
}

function column(rows: readonly Figures[], key: string, name?: string): (number | null)[] {
  return rows.flatMap((row) => {
    const value = row[key];
    return typeof value === "number" && (name === undefined || row.name === name) ? value : [];
  });
}

export const referenceGroups = defineModel({
  id: "reference-groups",
  summary:
    "The CRD and PRD of a parallel loop at more threads or a larger size, by Wu and Yeung, from 2 and 4 threads",
  parameters: seriesSchema,
  example: EXAMPLE,
  async predict(question, parameters) {
    const series = await seriesOf(question, parameters);
    const rows = await rowsOf(series, async (point) => {
      const { llc, l2, l1d, line } = await series.machineFor(point.threads);
      const [predicted, real] = await Promise.all([
        series.predicted(point),
        question.verify && series.measured(point),
      ]);
      const kinds = [
        { name: "CRD", kind: "reuse", bytes: llc.size, infinite: "left-out" },
        { name: "PRD", kind: "private", bytes: (l2 ?? l1d ?? llc).size, infinite: "counted" },
      ] as const;
      return kinds.map(({ name, kind, bytes, infinite }) => {
        const [predictedMisses, misses] = [predicted, real || predicted].map((each) =>
          Math.round(missCountOf(each[kind])(bytes / line)),
        );
        if (!real) return { name, bytes, predictedMisses };
        const accuracy = accuracyOf(
          predicted[kind],
          real[kind],
          binStarts(longestDistance(real[kind]), line),
          infinite,
        );
        return {
          name,
          bytes,
          predictedMisses,
          misses,
          error: relativeError(predictedMisses, misses),
          ...accuracy,
        };
      });
    });
    const means = ["CRD", "PRD"].flatMap((name) =>
      ["Profile", "Performance"].map((kind) => [
        `${name.toLowerCase()}${kind}Accuracy`,
        meanOf(column(rows, `${kind.toLowerCase()}Accuracy`, name)),
      ]),
    );
    return { rows, summary: question.verify ? Object.fromEntries(means) : {} };
  },
});

export const mpkiPrediction = defineModel({
  id: "mpki-prediction",
  summary:
    "The MPKI of the L2s and the LLC at more threads or a larger size, by Wu and Yeung, with conflict misses",
  parameters: seriesSchema,
  example: EXAMPLE,
  async predict(question, parameters) {
    const series = await seriesOf(question, parameters);
    const rows = await rowsOf(series, async (point) => {
      const [machine, predicted, real] = await Promise.all([
        series.machineFor(point.threads),
        series.predicted(point),
        question.verify && series.mixAt(point).then(question.execute),
      ]);
      return (["l2", "llc"] as const).flatMap<Figures>((name) => {
        const cache = machine[name];
        if (!cache) return [];
        const misses = missesWithConflicts(
          name === "llc" ? predicted.reuse : predicted.private,
          geometryOf(cache, machine.line),
        );
        const row = {
          name,
          bytes: cache.size,
          predictedMpki: (1000 * misses) / predicted.instructions,
        };
        if (!real) return row;
        const mpki =
          (1000 * missesAt(real.result, name)) /
          sum(real.result.cores.map(({ instructions }) => instructions));
        return { ...row, mpki, error: mpkiError(row.predictedMpki, mpki, MPKI_OFFSETS[name]) };
      });
    });
    const [l2Error, llcError] = ["l2", "llc"].map((name) => meanOf(column(rows, "error", name)));
    const summary: Figures = question.verify ? { l2Error, llcError } : {};
    return { rows, summary };
  },
});

/** A capacity as predicted, and with `verify` as the real case's profile gives it. */
async function capacities(
  series: Series,
  verify: boolean,
  find: (
    profileAt: Series["predicted"],
    point: Point,
    line: number,
  ) => Promise<Figures & { lines: number | null }>,
): Promise<Prediction> {
  const rows = await rowsOf(series, async (point) => {
    const { line } = await series.machineFor(point.threads);
    const [{ lines, ...figures }, real] = await Promise.all([
      find(series.predicted, point, line),
      verify && find(series.measured, point, line),
    ]);
    const row = { ...figures, predictedBytes: lines && lines * line };
    if (!real) return [row];
    const error = lines === null || real.lines === null ? null : relativeError(lines, real.lines);
    return [{ ...row, bytes: real.lines && real.lines * line, error }];
  });
  return { rows, summary: verify ? errorFigures(column(rows, "error")) : {} };
}

export const cCoreModel = defineModel({
  id: "c-core",
  summary: "Wu and Yeung's capacity of a shared cache above which more threads add few misses",
  parameters: seriesSchema,
  example: "--workload stencil:size=4MiB --verify",
  predict: async (question, parameters) =>
    capacities(
      await seriesOf(question, parameters),
      question.verify,
      async (profileAt, point, line) => {
        const profiles = await Promise.all([profileAt({ ...point, threads: 1 }), profileAt(point)]);
        const [one, many] = profiles.map(({ reuse }) => missCountOf(reuse));
        const lines = cCore(one, many, longestDistance(profiles[0].reuse));
        const first = MIB / line;
        const growths = Array.from({ length: lines > first ? lines - first + 1 : 0 }, (_, i) =>
          missGrowth(one, many)(first + i),
        );
        const mostGrowth = growths.length > 0 ? growths.reduce((a, b) => Math.max(a, b)) : null;
        return { lines, meanGrowth: meanOf(growths), mostGrowth };
      },
    ),
});

function cShareOf(profile: Scaled): number | null {
  const { threads, reuse } = profile;
  const curves = totalCurvesOf(profile);
  const most =
    Math.max(longestDistance(reuse), threads * longestDistance(profile.private)) + threads;
  return cShare(curves.shared, curves.private, most, threads);
}

export const cShareModel = defineModel({
  id: "c-share",
  summary:
    "Wu and Yeung's least capacity at which threads miss less in one shared cache than in private ones",
  parameters: seriesSchema,
  example: "--workload spmv:size=2MiB --verify",
  predict: async (question, parameters) =>
    capacities(await seriesOf(question, parameters), question.verify, async (profileAt, point) => ({
      lines: cShareOf(await profileAt(point)),
    })),
});
