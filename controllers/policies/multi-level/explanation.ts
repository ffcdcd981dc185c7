import { sum } from "../../../hw/contract/counts.js";
import type { Geometry } from "../../../hw/contract/geometry.js";
import type { Explanation } from "../../definition/policy.js";
import { about, sentence, waysText } from "../../definition/reasons.js";
import type { Ladder, Rungs } from "./ladders.js";
import type { CoreLevels } from "./level-counts.js";
import type { CoreModel } from "./peg-model.js";

/** One step of a policy that resizes caches by Choi's model. */
export interface Resizing {
  readonly ladders: readonly Ladder[];
  readonly counts: readonly CoreLevels[];
  readonly models: readonly CoreModel[];
  readonly before: readonly Rungs[];
  readonly after: readonly Rungs[];
}

/** What moved, and what the model expects of that. `cause` and `otherwise` are sentences. */
export function explainResizing(step: Resizing, cause: string, otherwise: string): Explanation {
  const { ladders, counts, models, before, after } = step;
  const sizeOf = (rungs: Rungs, level: number): string => sizeText(ladders[level], rungs[level]);
  const nameOf = (level: number): string => ladders[level].level.toUpperCase();
  const resized = [...ladders.keys()].filter((level) => ladders[level].sizes.length > 1);
  const moves = after.flatMap((rungs, core) =>
    resized
      .filter((level) => rungs[level] !== before[core][level])
      .map(
        (level) =>
          `the ${nameOf(level)} of core ${core} goes from ${sizeOf(before[core], level)} to ${sizeOf(rungs, level)}`,
      ),
  );
  const change = (of: (model: CoreModel, rungs: Rungs) => number): number =>
    sum(models.map((model, core) => of(model, after[core]) - of(model, before[core])));
  const milliwatts = 1000 * change((model, rungs) => model.watts(rungs));
  const cycles = change((model, rungs) => model.amat(rungs)) / models.length;
  const forecast = `The model expects ${about(Math.abs(milliwatts))} mW ${milliwatts > 0 ? "more" : "less"}, and a mean AMAT that is ${about(Math.abs(cycles))} cycles ${cycles < 0 ? "shorter" : "longer"}.`;
  const missesAt = (level: number): (readonly number[])[] =>
    counts.map((own) => own[level]?.misses ?? []);
  const isByWays = (level: number): boolean => hasOneSetCount(ladders[level].sizes);
  const byLevel = <Value>(
    levels: readonly number[],
    entry: (level: number) => [string, Value],
  ): Record<string, Value> => Object.fromEntries(levels.map(entry));
  return {
    reason: moves.length > 0 ? `${cause} ${sentence(moves)} ${forecast}` : otherwise,
    values: {
      ...byLevel(resized, (level) => [nameOf(level), after.map((rungs) => sizeOf(rungs, level))]),
      "AMAT before (cycles)": models.map((model, core) => model.amat(before[core])),
      "AMAT after (cycles)": models.map((model, core) => model.amat(after[core])),
      "Power after (mW)": models.map((model, core) => 1000 * model.watts(after[core])),
      ...byLevel(
        resized.filter((level) => !isByWays(level)),
        (level) => [`${nameOf(level)} misses at each size, smallest first`, missesAt(level)],
      ),
    },
    missCurves: {
      label: "Misses in the level's period",
      ...byLevel(resized.filter(isByWays), (level) => [ladders[level].level, missesAt(level)]),
    },
  };
}

function hasOneSetCount(sizes: readonly Geometry[]): boolean {
  return sizes.every(({ sets }) => sets === sizes[0].sets);
}

function sizeText({ sizes }: Ladder, rung: number): string {
  const { sets, ways } = sizes[rung];
  return hasOneSetCount(sizes) ? waysText(ways) : `${sets} sets × ${ways}`;
}
