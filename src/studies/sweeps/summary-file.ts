import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import * as z from "zod";
import { readReplaceable, readStored } from "../../base/files/stored-json.js";
import { STUDY_FORMAT, STUDY_VERSION, type StudyData } from "../page-data/study-data.js";

export const SUMMARY_FILE = "sweep.json";

const KIND = { name: "summary of a sweep", version: STUDY_VERSION };

const figure = z.number().nullable();
const texts = z.array(z.string());
const estimate = z.object({ mean: z.number(), low: figure, high: figure }).nullable();

const share = z.number();
const regret = z.object({
  ...{
    total: share,
    learning: share,
    changes: share,
    steady: share,
    moving: share,
    overrun: share,
  },
  ...{ medianReaction: figure, worstReaction: figure, unpromptedMoves: z.number() },
  overTime: z.array(share),
});

const studySchema: z.ZodType<StudyData> = z
  .object({
    format: z.literal(STUDY_FORMAT),
    version: z.literal(STUDY_VERSION),
    baseline: z.string(),
    mixes: z.array(z.object({ name: z.string(), programs: texts })).min(1),
    seeds: z.array(z.number()),
    machine: z.array(z.tuple([z.string(), z.string()])),
    ranking: z
      .array(
        z.object({
          policy: z.string(),
          mixes: z.number(),
          failed: z.number(),
          inapplicable: z.string().nullable(),
          speedup: estimate,
          fairness: estimate,
          energy: estimate,
          reconfigurations: figure,
          waysMoved: figure,
          byMix: z.array(figure),
          regret: regret.optional(),
        }),
      )
      .min(1),
    views: z.array(z.object({ by: z.string(), columns: texts, rows: z.array(z.array(figure)) })),
    trends: z
      .array(
        z.object({
          by: z.string(),
          values: texts,
          lines: z.array(z.object({ policy: z.string(), speedups: z.array(estimate) })),
        }),
      )
      .optional(),
    failed: z.number(),
    failures: z.array(
      z.object({
        mix: z.string(),
        settings: texts,
        seed: z.number(),
        policy: z.string(),
        reason: z.string(),
      }),
    ),
    warnings: texts,
  })
  .refine(
    ({ views, ranking }) => views.every(({ rows }) => rows.length === ranking.length),
    "a view lacks a policy",
  )
  .refine(
    ({ mixes, ranking }) => ranking.every(({ byMix }) => byMix.length === mixes.length),
    "a policy lacks a mix",
  );

/** The path of a sweep's summary, given the sweep's folder or the summary itself. */
export function summaryAt(path: string): string | undefined {
  const file = basename(path) === SUMMARY_FILE ? path : join(path, SUMMARY_FILE);
  return existsSync(file) ? file : undefined;
}

export function readSummary(path: string): Promise<StudyData> {
  return readStored(path, KIND, studySchema);
}

/** The tables have no version but the summary's, and a sweep would write over all of them. */
export function refuseNewerSweep(folder: string): void {
  readReplaceable(join(folder, SUMMARY_FILE), KIND);
}
